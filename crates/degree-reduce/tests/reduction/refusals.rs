use degree_reduce::Continuity::{C, G1};
use degree_reduce::{
    Norm, Options, ReduceError, Reducer, error_peak, hull_bound, perturb, projector, reduce,
    reduce_by_one, reduce_stepwise, segment_count,
};

use crate::{function, options, random_curve};

#[test]
fn each_refusal_gives_its_cause_and_remedy() {
    let curve = random_curve(0, 5, 2);
    let reducer = Reducer::new(5, &Options::new(3)).unwrap();
    let huge = function(&[1e150, 1e150, -1e150, 1e150, 1e150]);
    let errors: Vec<ReduceError> = vec![
        reduce(&curve, &options(3, 3, 2)).unwrap_err(),
        reduce(&curve, &Options::new(3).with_continuity(C(usize::MAX))).unwrap_err(),
        reduce(&curve, &Options::new(3).with_end(G1)).unwrap_err(),
        reduce(&curve, &Options::new(129)).unwrap_err(),
        reduce(&huge, &options(3, 3, 0)).unwrap_err(),
        Reducer::new(usize::MAX, &Options::new(3)).unwrap_err(),
        reducer.reduce(&huge).unwrap_err(),
        reducer.reduce_batch(0, &[], &mut []).unwrap_err(),
        reducer
            .reduce_batch(2, &[0.0; 13], &mut [0.0; 8])
            .unwrap_err(),
        reducer
            .reduce_batch(2, &[0.0; 12], &mut [0.0; 9])
            .unwrap_err(),
        perturb(&curve, &Options::new(3), &[1.0; 5]).unwrap_err(),
        perturb(
            &curve,
            &Options::new(3),
            &[1.0, 1.0, 0.0, 1.0, 1.0, f64::NAN],
        )
        .unwrap_err(),
        perturb(&curve, &Options::new(5), &[1.0; 6]).unwrap_err(),
        reduce_stepwise(&curve, &Options::new(6)).unwrap_err(),
        reduce_by_one(&function(&[1.0]), C(0), C(0), &[1.0]).unwrap_err(),
        projector(128).unwrap_err(),
        error_peak(3, C(1), C(1)).unwrap_err(),
        hull_bound(&curve, &Options::new(3).with_norm(Norm::Control)).unwrap_err(),
        segment_count(&function(&[0.0, 1.0]), &options(0, 0, 0), f64::NAN).unwrap_err(),
        segment_count(&curve, &options(0, 0, 0), 1e-9).unwrap_err(),
    ];
    let messages: Vec<String> = errors.iter().map(ToString::to_string).collect();
    assert!(messages.iter().all(|message| message.contains("; ")));
    insta::assert_snapshot!(messages.join("\n"));
}

#[cfg(feature = "serde")]
#[test]
fn options_are_validated_on_the_way_in() {
    let read = serde_json::from_str::<Options>;
    let options = options(4, 0, 3).with_norm(Norm::Control);
    let text = serde_json::to_string(&options).unwrap();
    assert_eq!(
        text,
        r#"{"degree":4,"start":"none","end":"c2","norm":"control"}"#
    );
    assert_eq!(read(&text).unwrap(), options);
    assert_eq!(read(r#"{"degree":3}"#).unwrap(), Options::new(3));
    assert!(
        read(r#"{"degree":2,"start":"c2"}"#)
            .unwrap_err()
            .to_string()
            .contains("too many")
    );
}
