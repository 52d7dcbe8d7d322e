//! A live signal, and the labels of each sample.

use biosim::{Change, EcgCondition, Event, Finding, Live, PpgCondition, Recipe, Setting, Subject};

fn read(live: &mut Live, frames: usize, into: &mut (Vec<f32>, Vec<Event>)) {
    let mut block = vec![0.0; frames * live.columns().len()];
    live.fill(&mut block, &mut into.1).unwrap();
    into.0.extend(block);
}

#[test]
fn blocks_of_any_size_with_a_change_between_are_the_record_with_that_change() {
    let person = Recipe::new(EcgCondition::Pvc).with_options([
        ("subject", "4"),
        ("leads", "12"),
        ("environment", "ambulatory"),
    ]);
    let change =
        Change::at_s(4.0).with_condition(EcgCondition::Afib).with_finding(Finding::Lvh, 80.0);
    let pulse = Recipe::new(PpgCondition::Normal).with_rate_hz(500.0).with_options([("dac", "10")]);
    for (recipe, change) in [
        (person.unwrap(), change),
        (pulse.unwrap(), Change::at_s(4.0).with(Setting::HeartRateBpm, 120.0)),
    ] {
        let (mut live, mut played) = (recipe.start().unwrap(), Default::default());
        [1, 0, 7, 1992].into_iter().for_each(|frames| read(&mut live, frames, &mut played));
        live.change(change.clone()).unwrap();
        [333; 9].into_iter().chain([3]).for_each(|frames| read(&mut live, frames, &mut played));
        let record = recipe.with_change(change).generate().unwrap();
        assert!(played.0 == record.samples() && played.1 == record.events());
    }
}

#[test]
fn the_textbook_heart_takes_a_finding_without_losing_its_place() {
    let (recipe, faster) =
        (Recipe::new(EcgCondition::Normal), Change::at_s(2.0).with(Setting::HeartRateBpm, 95.0));
    let finding = Change::at_s(4.0).with_finding(Finding::Rbbb, 100.0);
    let (mut live, mut played) = (recipe.start().unwrap(), Default::default());
    for change in [&faster, &finding] {
        read(&mut live, 1000, &mut played);
        live.change(change.clone()).unwrap();
    }
    read(&mut live, 3000, &mut played);
    let record = recipe.with_change(faster).with_change(finding).generate().unwrap();
    assert!(played.0 == record.samples() && played.1 == record.events());
}

#[test]
fn a_refused_change_changes_nothing() {
    let recipe = Recipe::new(EcgCondition::Normal).with_subject(Subject::drawn(2));
    let (mut live, mut played) = (recipe.start().unwrap(), Default::default());
    read(&mut live, 2000, &mut played);
    let half_valid =
        Change::at_s(0.0).with_condition(EcgCondition::Vt).with_finding(Finding::Lvh, 50.0);
    assert!(live.change(half_valid).unwrap_err().to_string().contains("would not show"));
    assert!(live.change(Change::at_s(0.0).with(Setting::HeartRateBpm, 900.0)).is_err());
    read(&mut live, 3000, &mut played);
    assert!(played.0 == recipe.generate().unwrap().samples());
}

#[test]
fn a_change_that_no_channel_shows_is_noted() {
    let mut pulse = Recipe::new(PpgCondition::Normal).start().unwrap();
    pulse.change(Change::at_s(0.0).with(Setting::Spo2Percent, 85.0)).unwrap();
    assert!(pulse.columns().len() == 1 && pulse.notes()[0].contains("red"));
}

#[test]
fn wave_labels_cover_the_waves_and_leave_the_baseline() {
    let record = Recipe::new(EcgCondition::Normal)
        .with_options([("qrs", "100"), ("rate", "1000")])
        .unwrap()
        .generate()
        .unwrap();
    let labels = record.wave_labels().unwrap();
    let highest = |wanted: u8| {
        let within = record.samples().iter().zip(&labels).filter(|&(_, &label)| label == wanted);
        within.fold(0.0, |highest: f32, (sample, _)| highest.max(sample.abs()))
    };
    assert!(
        highest(0) < 0.03
            && (0.1..0.2).contains(&highest(1))
            && highest(2) > 0.99
            && (0.2..0.4).contains(&highest(3))
    );
    let complexes = labels.chunk_by(|one, next| one == next).filter(|run| run[0] == 2);
    assert!(
        complexes.clone().count() >= 12
            && complexes.take(12).all(|run| run.len().abs_diff(100) <= 1)
    );
    assert_eq!(Recipe::new(PpgCondition::Normal).generate().unwrap().wave_labels(), None);
}

#[test]
fn no_wave_label_runs_on_in_any_rhythm() {
    for (number, &rhythm) in EcgCondition::ALL.repeat(2).iter().enumerate() {
        let recipe = Recipe::new(rhythm).with_rate_hz(250.0).with_duration_s(20.0);
        let recipe = if number < EcgCondition::ALL.len() {
            recipe
        } else {
            recipe.with_subject(Subject::drawn(number as u32))
        };
        let labels = recipe.generate().unwrap().wave_labels().unwrap();
        for run in labels.chunk_by(|one, next| one == next).filter(|run| run[0] > 0) {
            assert!(
                4 * run.len() <= [0, 260, 400, 640][usize::from(run[0])],
                "{rhythm}, {number}: {} for {} ms",
                run[0],
                4 * run.len()
            );
        }
    }
}
