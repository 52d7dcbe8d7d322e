//! The catalogue as the web monitor serves it. Making it in that crate's build script would compile the core twice.

use biosim_core::{Condition, Drug, Finding, Metric, Scenario, Setting, Signal, Stage, Tracing};
use biosim_device::{Number, Slider};
use serde_json::{Map, Value, json};

pub const PATH: &str = "crates/biosim-web/page/catalogue.json";

/// With a line for each entry, so that a change of one is a small difference.
pub fn text() -> String {
    catalogue().to_string().replace(",\"summary\":", ",\n\"summary\":") + "\n"
}

fn catalogue() -> Value {
    let signals = Signal::ALL.iter().map(|signal| {
        json!({
            "name": signal.name(),
            "summary": signal.summary(),
            "subjects": signal.has_subjects(),
            "heart": signal.has_heart(),
            "monitored": signal.is_monitored(),
            "lanes": signal.tracings().iter().map(lane).collect::<Value>(),
            "headline": names(signal.headline_metrics()),
            "details": names(signal.detail_metrics()),
            "keeps": Setting::ALL.iter().filter(|&&own| signal.takes(own) && signal.keeps(own)).map(|own| own.name()).collect::<Value>(),
            "defaultCondition": signal.default_condition().name(),
            "conditions": signal.conditions().map(condition).collect::<Value>(),
        })
    });
    let settings = Setting::ALL.iter().map(|setting| {
        let about = json!({
            "summary": setting.summary(),
            "unit": setting.unit(),
            "choices": setting.choices(),
            "whole": setting.is_whole(),
            "overrules": Setting::ALL.iter().filter(|&&own| setting.overrules(own)).map(|own| own.name()).collect::<Value>(),
        });
        (setting.name().to_owned(), about)
    });
    let metrics = Metric::ALL.iter().map(|metric| {
        let about = json!({
            "summary": metric.summary(),
            "unit": metric.unit(),
            "label": metric.label(),
            "decimals": metric.decimals(),
        });
        (metric.name().to_owned(), about)
    });
    let findings = Finding::ALL.iter().map(|finding| {
        json!({
            "name": finding.name(),
            "title": finding.title(),
            "group": finding.group().summary(),
            "summary": finding.summary(),
            "graded": finding.usual_severity_percent().is_some(),
            "severity": finding.usual_severity_percent(),
        })
    });
    let scenarios = Scenario::SHIPPED.iter().map(|&(name, text)| {
        let title = text.parse().ok().map(|scenario: Scenario| scenario.title().to_owned());
        json!({ "name": name, "title": title, "text": text })
    });
    json!({
        "scenarios": scenarios.collect::<Value>(),
        "findings": findings.collect::<Value>(),
        "drugs": Drug::ALL.iter().map(|drug| json!({ "name": drug.name(), "summary": drug.summary() })).collect::<Value>(),
        "stages": Stage::ALL.iter().map(|stage| stage.name()).collect::<Value>(),
        "signals": signals.collect::<Value>(),
        "settings": settings.collect::<Map<_, _>>(),
        "metrics": metrics.collect::<Map<_, _>>(),
    })
}

fn number(value: f32) -> Value {
    Number(value).to_string().parse().unwrap_or(Value::Null)
}

fn names(metrics: &[Metric]) -> Value {
    metrics.iter().map(|metric| metric.name()).collect()
}

fn lane(tracing: &Tracing) -> Value {
    json!({
        "name": tracing.name,
        "label": tracing.label,
        "bandHz": number(tracing.band_hz),
        "metrics": names(tracing.metrics),
        "over": tracing.drawn_over,
        "colour": format!("#{:06x}", tracing.colour),
        "height": number(tracing.height),
        "slowness": tracing.slowness,
        "rank": tracing.rank,
    })
}

fn condition(condition: Condition) -> Value {
    let sliders = Slider::all(condition).map(|Slider { setting, range, default, .. }| {
        let default = default.map(|value| setting.choice_name(value).map_or(number(value), Value::from));
        json!({ "setting": setting.name(), "min": number(range.min()), "max": number(range.max()), "default": default })
    });
    let mut about = json!({ "name": condition.name(), "summary": condition.summary(), "sliders": sliders.collect::<Value>() });
    if let Some(rhythm) = condition.rhythm() {
        (about["title"], about["group"]) = (rhythm.title().into(), rhythm.group().summary().into());
    }
    about
}

#[test]
fn the_catalogue_that_is_served_is_up_to_date() {
    assert!(biosim_web::documents::CATALOGUE == text(), "run 'cargo xtask gallery'");
}
