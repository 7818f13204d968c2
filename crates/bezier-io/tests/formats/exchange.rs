//! STEP and IGES.

use super::*;

pub(super) fn step(instances: &str) -> Document {
    let points: String = (1..=5)
        .map(|i| format!("#{i}=CARTESIAN_POINT('it''s; (',({i}.,{}.,0.));", i * i))
        .collect();
    parse(
        format!(
            "ISO-10303-21;HEADER;/* ; ' */ENDSEC;DATA;{instances}{points}ENDSEC;END-ISO-10303-21;"
        ),
        Format::Step,
    )
}

fn knots(curve: &Curve) -> &[f64] {
    let Curve::Nurbs(spline) = curve else {
        panic!("not a spline")
    };
    spline.knots()
}

#[test]
fn every_step_form_gets_its_knots() {
    let common = "2,(#1,#2,#3,#4,#5),.UNSPECIFIED.,.F.,.F.";
    let forms: [(&str, &str, [f64; 8]); 4] = [
        (
            "B_SPLINE_CURVE_WITH_KNOTS",
            "(3,1,1,3),(-1.,0.2\n5,1.E0,7.),.UNSPECIFIED.",
            [-1., -1., -1., 0.25, 1., 7., 7., 7.],
        ),
        ("UNIFORM_CURVE", "", [-2., -1., 0., 1., 2., 3., 4., 5.]),
        ("QUASI_UNIFORM_CURVE", "", [0., 0., 0., 1., 2., 3., 3., 3.]),
        ("BEZIER_CURVE", "", [0., 0., 0., 1., 1., 2., 2., 2.]),
    ];
    for (name, own, expected) in forms {
        let simple = format!(
            "#10 = {name} ( 'a,b', {common}{}{own} ) ;",
            if own.is_empty() { "" } else { "," }
        );
        let complex = format!(
            "#11=(BOUNDED_CURVE() B_SPLINE_CURVE({common}) {name}({own}) RATIONAL_B_SPLINE_CURVE((1.,2.,1.,2.,1.)) REPRESENTATION_ITEM(''));"
        );
        let curves = step(&(simple + &complex)).into_curves().unwrap();
        assert_eq!(
            [knots(&curves[0]), knots(&curves[1])],
            [expected; 2],
            "{name}"
        );
        assert!(curves[0].is_polynomial() && !curves[1].is_polynomial());
    }
}

#[test]
fn step_leaves_out_parameter_space_and_bad_curves_fail_alone() {
    let document = step(
        "#10=BEZIER_CURVE('',1,(#20,#20),$,$,$);#20=CARTESIAN_POINT('',(0.,1.));#21=DEFINITIONAL_REPRESENTATION('',(#10),#9);
         #11=B_SPLINE_CURVE_WITH_KNOTS('',1,(#1,#2),$,$,$,(2,99999999999),(0.,1.),$);#12=BEZIER_CURVE('',1,(#1,#99),$,$,$);
         #13=BEZIER_CURVE('',1,(#1,#2),$,$,$);#14=CIRCLE('',#9,1.);
         #30=(GLOBAL_UNIT_ASSIGNED_CONTEXT((#31)));#31=(CONVERSION_BASED_UNIT('INCH',#32)LENGTH_UNIT()NAMED_UNIT(#9));
         #32=LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(2.54),#33);#33=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.CENTI.,.METRE.));",
    );
    assert_eq!(ids(&document), ["#11", "#12", "#13"]);
    assert_has(&cause(&document.records()[0]), "knot count");
    assert_has(&cause(&document.records()[1]), "`#99` is not in the file");
    assert_eq!(
        at(document.records()[2].curve().unwrap(), 0.5),
        [1.5, 2.5, 0.0]
    );
    assert_eq!(
        document.skipped().to_string(),
        "1 CIRCLE, 1 parameter-space curves"
    );
    assert_eq!(document.frame().unit(), Some(25.4));
}

#[test]
fn iges_applies_range_and_transform() {
    let document = parse(
        ["Édité à la main\n".as_bytes(), &sample("section.igs")].concat(),
        Format::Iges,
    );
    assert_eq!(ids(&document), ["1", "5"]);
    assert_eq!(
        document.skipped().to_string(),
        "1 B-spline surface (128), 1 line (110), 1 parameter-space curves"
    );
    assert_eq!(document.frame().unit(), Some(1.0));
    // 135° of a circle of radius 10, turned by 90° and moved to (100, 0, 5).
    let (arc, side) = (document.records()[1].curve().unwrap(), 50f64.sqrt());
    assert_eq!(arc.domain(), 0.0..1.5);
    assert_near(
        &[at(arc, 0.0), at(arc, 1.0)].concat(),
        &[100.0, 10.0, 5.0, 100.0 - side, -side, 5.0],
    );
}

/// A file with `/` and `#` as delimiters, from each entity's transform and parameters.
fn iges(entities: &[(usize, &str)]) -> Document {
    let mut text = format!(
        "{:72}S      1\n{:72}G      1\n",
        "", "1H//1H#/3Ha/b//////////2./3/2HCM#"
    );
    for (index, (transform, data)) in entities.iter().enumerate() {
        text += &format!(
            "{:>8}{:8}{:32}{transform:8}{:16}D{:7}\n{:>40}{:32}D{:7}\n",
            &data[..3],
            index + 1,
            "",
            "",
            2 * index + 1,
            if data.starts_with("402") { 7 } else { 0 },
            "",
            2 * index + 2
        );
    }
    for (index, (_, data)) in entities.iter().enumerate() {
        text += &format!(
            "{:64}{:8}P{:7}\n",
            data.replace(' ', "/") + "#",
            2 * index + 1,
            index + 1
        );
    }
    parse(format!("{text}{:72}T      1", ""), Format::Iges)
}

const LINE: &str = "126 1 1 0 0 1 0 0 0 1 1 1 1 0 0 0 0.1D1 0 0 0 1";

#[test]
fn iges_finds_parameter_space_curves_by_reference() {
    let document = iges(&[
        (0, LINE),
        (0, LINE),
        (0, LINE),
        (0, LINE),
        (0, "102 1 1"),
        (0, "142 0 0 9 7 0"),
        (0, "141 1 0 0 1 7 1 1 3"),
        (0, "508 1 0 0 1 1 1 0 5"),
    ]);
    assert_eq!(
        (ids(&document), document.skipped().to_string()),
        (vec!["7"], "3 parameter-space curves".to_owned())
    );
    assert_eq!(document.frame().unit(), Some(5.0));
}

#[test]
fn iges_chains_transforms_and_refuses_cycles_and_huge_counts() {
    let (shift, turn) = (
        "124 1 0 0 1 0 1 0 0 0 0 1 0",
        "124 0 -1 0 0 1 0 0 0 0 0 1 0",
    );
    let document = iges(&[
        (7, LINE),
        (11, LINE),
        (0, "126 999999999999 3 0 0 1 0"),
        (9, shift),
        (0, turn),
        (11, turn),
    ]);
    assert_eq!(
        at(document.records()[0].curve().unwrap(), 1.0),
        [0.0, 2.0, 0.0]
    );
    assert_has(&cause(&document.records()[1]), "128 deep");
    assert_has(&cause(&document.records()[2]), "counts call for more");
}

#[test]
fn iges_curves_take_the_matrices_of_all_that_holds_them() {
    let shift = |x: u32| format!("124 1 0 0 {x} 0 1 0 0 0 0 1 0");
    let (near, far) = (shift(100), shift(200));
    // Entities 1 and 3 are the matrices, and 5 is a line from 0 to 1 along x.
    let ends = |holders: &[(usize, &str)]| -> Vec<f64> {
        let document = iges(&[&[(0, &*near), (0, &*far), (0, LINE)], holders].concat());
        document
            .into_curves()
            .unwrap()
            .iter()
            .map(|curve| at(curve, 1.0)[0])
            .collect()
    };
    assert_eq!(ends(&[(1, "102 1 5"), (3, "102 1 5")]), [101.0, 201.0]);
    assert_eq!(ends(&[(0, "102 1 5"), (0, "102 1 5")]), [1.0]);
    assert_eq!(ends(&[(0, "142 0 0 0 5 2"), (1, "144 0 1 0 7")]), [101.0]);
    assert_eq!(
        ends(&[(3, "141 0 0 0 1 5 1 0"), (1, "143 0 0 1 7")]),
        [301.0]
    );
    assert_eq!(ends(&[(1, "402 1 5")]), [101.0]);
    assert_eq!(ends(&[(1, "102 1 5"), (0, "402 1 5")]), [101.0]);
    let solid = [
        (0, "504 1 5 0 0 0 0"),
        (0, "508 1 0 7 1 1 0"),
        (0, "510 0 1 1 9"),
        (0, "514 1 11 1"),
        (3, "186 13 1 0"),
    ];
    assert_eq!(ends(&solid), [201.0]);
    let subfigure = [
        (0, "308 0 3Ha#b 1 5"),
        (0, "408 7 10 0 0 2"),
        (1, "408 7 0 0 0"),
    ];
    assert_eq!(ends(&subfigure), [12.0, 101.0]);
    assert_has(
        &cause(&iges(&[(0, LINE), (0, "102 2 1 3")]).records()[0]),
        "holds itself",
    );
}

#[test]
fn step_strings_end_where_the_standard_says() {
    let names = [
        r"\S\' 4",
        r"\S\'",
        r"\S\'' 4",
        r"\S\''",
        r"\S\', 4",
        r"a\\S\\",
        r"\X2\00E4\X0\S\\",
        "\\S\n\\'x",
        r"C:\S\",
    ];
    for name in names {
        let curve = |number| format!("#{number}=BEZIER_CURVE('{name}',1,(#1,#2),$,$,$);");
        let twice = if name.starts_with("C:") {
            String::new()
        } else {
            curve(12)
        };
        let document = step(&(curve(10) + "#11=BEZIER_CURVE('',1,(#1,#2),$,$,$);" + &twice));
        assert_eq!(
            document.into_curves().unwrap().len(),
            2 + twice.len().min(1),
            "{name}"
        );
    }
}

#[test]
fn step_converts_mixed_units_and_says_that_curves_are_untrimmed() {
    let shape = |number: usize, unit: &str| {
        format!(
            "#{number}0=BEZIER_CURVE('',1,(#1,#2),$,$,$);#{number}1=GEOMETRIC_CURVE_SET('',(#{number}0));#{number}2=SHAPE_REPRESENTATION('',(#{number}1),#{number}3);
             #{number}3=(GLOBAL_UNIT_ASSIGNED_CONTEXT((#{number}4)));#{number}4=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT({unit},.METRE.));"
        )
    };
    let stray = "#30=BEZIER_CURVE('',1,(#1,#2),$,$,$);#31=DOCUMENT_FILE('a.stp','','',#9,'',$);x#32=LINE();";
    let document = step(&(shape(1, ".CENTI.") + &shape(2, "$") + stray));
    let ends = [0, 1].map(|index| at(document.records()[index].curve().unwrap(), 1.0)[0]);
    assert_eq!((ends, document.frame().unit()), ([20.0, 2000.0], Some(1.0)));
    assert_has(&cause(&document.records()[2]), "mixes units");
    assert_has(&notes(&document), "3 curves untrimmed");
    assert_eq!(
        document.skipped().to_string(),
        "1 external reference, 1 unreadable statement"
    );
}
