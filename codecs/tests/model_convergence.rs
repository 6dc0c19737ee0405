//! The DAWG models find the right order by themselves, and keep hold of a changed copy.

use fastrand::Rng;

fn costs(name: &str, params: &[(&str, &str)], text: &[u8]) -> Vec<f64> {
    codecs::find(name).unwrap().configure(params).unwrap().costs(text).unwrap()
}

fn mean(costs: &[f64]) -> f64 {
    costs.iter().sum::<f64>() / costs.len() as f64
}

/// A sample of a random Markov source, and what each byte costs one who knows the source.
fn source(letters: usize, order: u32, length: usize) -> (Vec<u8>, Vec<f64>) {
    let (mut rng, states) = (Rng::with_seed(77), letters.pow(order));
    let mut row =
        |_| Vec::from_iter((0..letters).flat_map(|letter| vec![letter; 1 << rng.u8(..6)]));
    let (tickets, mut state): (Vec<Vec<usize>>, _) = ((0..states).map(&mut row).collect(), 0);
    let draw = |_| {
        let row = &tickets[state];
        let letter = row[rng.usize(..row.len())];
        state = (state * letters + letter) % states;
        let held = row.iter().filter(|&&ticket| ticket == letter).count();
        (b'a' + letter as u8, (row.len() as f64 / held as f64).log2())
    };
    (0..length).map(draw).unzip()
}

#[test]
fn the_excess_over_the_entropy_falls_to_little() {
    for (letters, order) in [(2, 7), (4, 3), (20, 1)] {
        let (text, ideal) = source(letters, order, 60_000);
        for (name, params) in [("dawg-ppm", &[][..]), ("dawg-mix", &[("level", "1")])] {
            let costs = costs(name, params, &text);
            let excess =
                |from: usize, to: usize| mean(&costs[from..to]) / mean(&ideal[from..to]) - 1.0;
            let (early, late) = (excess(0, 10_000), excess(30_000, 60_000));
            assert!(late < early / 2.0 && late < 0.01, "{name} at order {order}: {early}, {late}");
        }
    }
}

#[test]
fn neither_the_right_cap_nor_fixed_orders_do_better() {
    let (text, _) = source(4, 4, 50_000);
    let size = |name, params| mean(&costs(name, params, &text));
    assert!(size("dawg-ppm", &[]) < 1.01 * size("dawg-ppm", &[("max_order", "4")]));
    assert!(size("dawg-mix", &[]) < size("markov-mix", &[]));
}

#[test]
fn a_copy_is_followed_through_changed_letters_and_moved_line_ends() {
    let mut rng = Rng::with_seed(1);
    let first: Vec<u8> = (0..20_000).map(|_| b"ACGT"[rng.usize(..4)]).collect();
    let mut second = first[17..].to_vec();
    (0..200).for_each(|_| second[rng.usize(..19_000)] = b"ACGT"[rng.usize(..4)]);
    let wrap = |genome: &[u8]| genome.chunks(60).flat_map(|line| [line, b"\n"].concat()).collect();
    let (first, second): (Vec<u8>, Vec<u8>) = (wrap(&first), wrap(&second));
    let text = [&first[..], &second].concat();
    let copy = |name, params| mean(&costs(name, params, &text)[first.len()..]);
    // The changes alone cost 0.08. Finding the place again after each line end would cost 0.6.
    assert!(copy("dawg-mix", &[]) < 0.2 && copy("markov-mix", &[]) < 0.2);
    assert!(copy("dawg-mix", &[("max_order", "5")]) > 1.9);
    assert!(copy("markov-mix", &[("match_model", "false")]) > 0.4);
}
