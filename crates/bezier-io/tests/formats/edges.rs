//! The wireframe of a STEP model.

use super::*;

fn edges(text: impl AsRef<[u8]>) -> Document {
    parse_with(text, ReadOptions::new().with_edges(true))
}

fn bracket() -> String {
    String::from_utf8(sample("bracket.step")).unwrap()
}

/// A model whose one shape holds #100, with angles in degrees. #1 to #4 are the points of the unit
/// circle from (1, 0) on, #11 to #14 their vertices, and #9 the axes.
fn model(instances: &str) -> Document {
    let points = ["1.,0.", "0.,1.", "-1.,0.", "0.,-1."].into_iter().zip(1..);
    let points: String = points
        .map(|(xy, i)| format!("#{i}=CARTESIAN_POINT('',({xy},0.));#1{i}=VERTEX_POINT('',#{i});"))
        .collect();
    edges(format!(
        "ISO-10303-21;DATA;{points}#8=CARTESIAN_POINT('',(0.,0.,0.));#9=AXIS2_PLACEMENT_3D('',#8,$,$);
         #20=(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.));#21=PLANE_ANGLE_MEASURE_WITH_UNIT(PLANE_ANGLE_MEASURE(0.0174532925),#20);
         #22=(CONVERSION_BASED_UNIT('DEGREE',#21)NAMED_UNIT(*)PLANE_ANGLE_UNIT());#23=(GLOBAL_UNIT_ASSIGNED_CONTEXT((#22)));
         #24=SHAPE_REPRESENTATION('',(#100),#23);{instances}ENDSEC;END-ISO-10303-21;"
    ))
}

/// x and y at the start, the middle and the end of the model's only edge.
#[track_caller]
fn check(instances: &str, expected: [[f64; 2]; 3]) {
    let document = model(instances);
    assert_eq!(document.records().len(), 1, "{instances}");
    let expected = expected.map(|[x, y]| [x, y, 0.0]);
    assert_near(&landmarks(&document.records()[0]), expected.as_flattened());
}

const HALF: f64 = std::f64::consts::FRAC_1_SQRT_2;

#[test]
fn an_edge_is_trimmed_to_its_vertices_with_its_sense() {
    let on = |curve: &str, ends: &str, sense: &str| {
        format!("#100=EDGE_CURVE('',{ends},#50,{sense});#50={curve};#51=CIRCLE('',#9,1.);")
    };
    let circle = "CIRCLE('',#9,1.)";
    check(
        &on(circle, "#11,#12", ".T."),
        [[1., 0.], [HALF, HALF], [0., 1.]],
    );
    check(
        &on(circle, "#11,#12", ".F."),
        [[1., 0.], [-HALF, -HALF], [0., 1.]],
    );
    check(
        &on(circle, "#12,#12", ".T."),
        [[0., 1.], [0., -1.], [0., 1.]],
    );
    check(
        &on("ELLIPSE('',#9,1.,3.)", "#13,#11", ".T."),
        [[-1., 0.], [0., -3.], [1., 0.]],
    );
    for through in [
        "SURFACE_CURVE('',#51,(),.CURVE_3D.)",
        "SEAM_CURVE('',#51,(),.PCURVE_S1.)",
    ] {
        check(
            &on(through, "#13,#11", ".F."),
            [[-1., 0.], [0., 1.], [1., 0.]],
        );
    }
    let backwards = "TRIMMED_CURVE('',#51,(#3),(#1),.F.,.CARTESIAN.)";
    check(
        &on(backwards, "#13,#11", ".T."),
        [[-1., 0.], [0., 1.], [1., 0.]],
    );
    // A closed square, whose seam is at (1, 0).
    let square =
        "B_SPLINE_CURVE_WITH_KNOTS('',1,(#1,#2,#3,#4,#1),$,$,$,(2,1,1,1,2),(0.,1.,2.,3.,4.),$)";
    check(
        &on(square, "#14,#12", ".T."),
        [[0., -1.], [1., 0.], [0., 1.]],
    );
    check(
        &on(square, "#14,#12", ".F."),
        [[0., -1.], [-1., 0.], [0., 1.]],
    );
    check(
        &on(square, "#13,#11", ".T."),
        [[-1., 0.], [0., -1.], [1., 0.]],
    );
    check(
        &on(square, "#12,#12", ".T."),
        [[0., 1.], [0., -1.], [0., 1.]],
    );
    // The parabola y = (1 - x²) / 2, from x = 0.5 back to its start.
    let inner = "#15=VERTEX_POINT('',#5);#5=CARTESIAN_POINT('',(0.5,0.375,0.));";
    let arch = on("BEZIER_CURVE('',2,(#3,#2,#1),$,$,$)", "#15,#13", ".F.") + inner;
    check(&arch, [[0.5, 0.375], [-0.25, 0.46875], [-1., 0.]]);
}

#[test]
fn wireframe_sets_give_their_trimmed_curves() {
    let trimmed = |basis: &str, from: f64, to: f64, sense: &str| {
        format!(
            "#100=GEOMETRIC_CURVE_SET('',(#50));#51={basis};#52=VECTOR('',#53,2.);#53=DIRECTION('',(0.,5.,0.));
             #50=TRIMMED_CURVE('',#51,(PARAMETER_VALUE({from:?})),(PARAMETER_VALUE({to:?})),{sense},.PARAMETER.);"
        )
    };
    check(
        &trimmed("CIRCLE('',#9,2.)", 270., 90., ".T."),
        [[0., -2.], [2., 0.], [0., 2.]],
    );
    check(
        &trimmed("CIRCLE('',#9,2.)", 0., 360., ".T."),
        [[2., 0.], [-2., 0.], [2., 0.]],
    );
    check(
        &trimmed("LINE('',#1,#52)", 3., 1., ".F."),
        [[1., 6.], [1., 4.], [1., 2.]],
    );
    check(
        &trimmed("PARABOLA('',#9,2.)", -1., 3., ".T."),
        [[2., -4.], [2., 4.], [18., 12.]],
    );
    let (cosh, sinh) = (1f64.cosh(), 1f64.sinh());
    let hyperbola = trimmed("HYPERBOLA('',#9,2.,3.)", -1., 1., ".T.");
    check(
        &hyperbola,
        [[2. * cosh, -3. * sinh], [2., 0.], [2. * cosh, 3. * sinh]],
    );
    check(
        &trimmed("POLYLINE('',(#1,#2,#3))", 0.5, 1.5, ".T."),
        [[0.5, 0.5], [0., 1.], [-0.5, 0.5]],
    );
    let composite = "#100=COMPOSITE_CURVE('',(#50,#51),.F.);#50=COMPOSITE_CURVE_SEGMENT(.CONTINUOUS.,.T.,#52);#52=POLYLINE('',(#1,#2));
        #51=COMPOSITE_CURVE_SEGMENT(.CONTINUOUS.,.F.,#53);#53=POLYLINE('',(#3,#2));";
    check(composite, [[1., 0.], [0., 1.], [-1., 0.]]);
}

#[test]
fn a_short_arc_of_a_huge_circle_is_no_whole_turn() {
    let document = model(
        "#100=EDGE_CURVE('',#50,#51,#52,.T.);#50=VERTEX_POINT('',#53);#51=VERTEX_POINT('',#54);#52=CIRCLE('',#9,1.E6);
         #53=CARTESIAN_POINT('',(1.E6,0.,0.));#54=CARTESIAN_POINT('',(1.E6,0.05,0.));",
    );
    assert!((document.records()[0].curve().unwrap().extent() - 0.05).abs() < 1e-9);
}

#[test]
fn faces_share_their_edges_and_a_bad_edge_fails_alone() {
    let facets = model(
        "#100=FACETED_BREP('',#50);#50=CLOSED_SHELL('',(#51,#52));#51=FACE('',(#53));#52=FACE('',(#54));
         #53=FACE_BOUND('',#55,.T.);#54=FACE_BOUND('',#56,.T.);#55=POLY_LOOP('',(#1,#2,#3));#56=POLY_LOOP('',(#3,#4,#1));",
    );
    assert_eq!(ids(&facets), ["#55:1", "#55:2", "#55:3", "#56:1", "#56:2"]);
    let mixed = model(
        "#100=GEOMETRIC_SET('',(#50,#51,#52,#53,#52,#1));#50=OFFSET_CURVE_3D('',#52,1.,.F.,#9);#51=TRIMMED_CURVE('',#51,(#1),(#2),.T.,$);
         #52=CIRCLE('',#9,1.);#53=LINE('',#1,#54);#54=VECTOR('',#55,1.);#55=DIRECTION('',(1.,0.,0.));#56=EDGE_CURVE('',#11,#12,#52,.T.);",
    );
    assert_eq!(ids(&mixed), ["#50", "#51", "#52"]);
    assert_has(&cause(&mixed.records()[0]), "OFFSET_CURVE_3D");
    assert_has(&cause(&mixed.records()[1]), "names itself");
    assert_eq!(
        mixed.skipped().to_string(),
        "1 CARTESIAN_POINT, 1 EDGE_CURVE in no shape, 1 curve without ends"
    );
}

#[test]
fn parts_are_placed_in_one_unit_however_the_file_relates_them() {
    let mapped = bracket()
        .replace(
            "#44=(",
            "#80=REPRESENTATION_MAP(#18,#35);#44=MAPPED_ITEM('',#80,#40);#81=(X",
        )
        .replace("#46=(", "#46=MAPPED_ITEM('',#80,#41);#82=(X")
        .replace("#35,#42)", "$,$)")
        .replace("(#40,#41)", "(#44,#46)");
    let reversed = bracket()
        .replace("#35,#42)", "#42,#35)")
        .replace("#18,#40)", "#40,#18)")
        .replace("#18,#41)", "#41,#18)");
    let swapped_axes = bracket().replace("#18,#40)", "#40,#18)");
    for text in [bracket(), mapped, reversed, swapped_axes] {
        let document = edges(text);
        assert_eq!(ids(&document), ["#44/#25", "#44/#26", "#46/#25", "#46/#26"]);
        assert_eq!(document.frame().unit(), Some(1.0));
        let arcs = [0, 2].map(|index| landmarks(&document.records()[index]));
        assert_near(
            &arcs[0],
            &[100.0, 25.4, 0.0, 74.6, 0.0, 0.0, 100.0, -25.4, 0.0],
        );
        assert_near(
            &arcs[1],
            &[0.0, 25.4, 50.0, 0.0, 0.0, 75.4, 0.0, -25.4, 50.0],
        );
    }
}

#[test]
fn runaway_assemblies_meet_a_limit() {
    let level = |i: usize, below: usize| {
        format!(
            "#{i}0=SHAPE_REPRESENTATION('',(#{i}1,#{i}2),#23);#{i}1=MAPPED_ITEM('',#{i}3,#9);#{i}2=MAPPED_ITEM('',#{i}3,#9);#{i}3=REPRESENTATION_MAP(#9,#{below});"
        )
    };
    let circle = "#100=CIRCLE('',#9,1.);";
    let doubling: String = (20..60)
        .map(|i| level(i, if i == 59 { 24 } else { 10 * (i + 1) }))
        .collect();
    assert_has(&cause(&model(&(doubling + circle)).records()[0]), "copies");
    let document = model(&(level(20, 200) + circle));
    assert_has(&cause(&document.records()[1]), "holds itself");
}
