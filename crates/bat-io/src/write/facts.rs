//! What a plan under rules adds to each site and link, alike in every table and map.

use std::borrow::Cow;
use std::collections::HashSet;
use std::sync::Arc;

use bat_core::{Link, Plan, Route, SiteId};

use super::text::Piece;
use crate::saved::SavedPlan;

/// One figure of a site or a link.
pub(super) enum Value<'a> {
    Flag(bool),
    Count(usize),
    Number(f64),
    /// A user's text, which each format escapes in its own way.
    Text(Cow<'a, str>),
}

impl Value<'_> {
    /// Appends the value. `escape` appends text.
    pub(super) fn put(&self, text: &mut String, escape: fn(&mut String, &str)) {
        match self {
            Self::Flag(flag) => flag.put(text),
            Self::Count(count) => count.put(text),
            Self::Number(number) => number.put(text),
            Self::Text(own) => escape(text, own),
        }
    }
}

type Getter<'a> = Box<dyn Fn(usize) -> Option<Value<'a>> + Sync + 'a>;

/// Named columns, by the index of a site or of a link. A plan without rules has none.
#[derive(Default)]
pub(super) struct Facts<'a>(Vec<(&'static str, Getter<'a>)>);

impl<'a> Facts<'a> {
    pub(super) fn of_sites(SavedPlan { plan, names, sight, .. }: &'a SavedPlan) -> Self {
        let mut facts = Self::default();
        let Some(network) = &plan.network else { return facts };
        let parts = plan.parts();
        facts.add("antennas", |site| Some(Value::Count(network.azimuths[site].len())));
        facts.add("angle_deg", |site| {
            Some(Value::Number(plan.beam_of(SiteId::new(site)).degrees()))
        });
        facts.add("part", move |site| Some(Value::Count(parts[site] + 1)));
        facts.add("lone", |site| Some(Value::Flag(network.azimuths[site].is_empty())));
        if !network.rules.gateways.is_empty() {
            let routes = Arc::new(plan.routes());
            let mut add = |key, value: fn(Route, &'a crate::Names) -> Option<Value<'a>>| {
                let routes = Arc::clone(&routes);
                facts.add(key, move |site| value(routes[site]?, names));
            };
            add("gateway", |route, names| Some(Value::Text(names.get(route.gateway))));
            add("parent", |route, names| Some(Value::Text(names.get(route.parent?))));
            add("hops", |route, _| Some(Value::Count(route.hops as usize)));
            add("sites_behind", |route, _| Some(Value::Count(route.behind)));
        }
        if let Some(sight) = sight {
            facts.add("ground_m", |site| sight.sites[site].ground.map(Value::Number));
            facts.add("height_m", |site| Some(Value::Number(sight.sites[site].height)));
        }
        facts
    }

    pub(super) fn of_links(SavedPlan { plan, sight, .. }: &'a SavedPlan) -> Self {
        let mut facts = Self::default();
        let Some(network) = &plan.network else { return facts };
        let (parts, required) = (plan.parts(), required_links(plan));
        for (end, key) in ["from_antenna", "to_antenna"].into_iter().enumerate() {
            facts
                .add(key, move |link| Some(Value::Count(network.link_antennas[link]?[end].into())));
        }
        facts.add("required", move |link| Some(Value::Flag(required[link])));
        facts.add("part", move |link| Some(Value::Count(parts[plan.links[link].from.index()] + 1)));
        if let Some(sight) = sight {
            facts.add("clearance_m", |link| sight.links[link].clearance.map(Value::Number));
            facts.add("guessed", |link| Some(Value::Flag(sight.links[link].guessed)));
        }
        facts
    }

    fn add(&mut self, key: &'static str, get: impl Fn(usize) -> Option<Value<'a>> + Sync + 'a) {
        self.0.push((key, Box::new(get)));
    }

    /// The rest of a table's header: each key after a comma.
    pub(super) fn header(&self) -> String {
        self.0.iter().flat_map(|&(key, _)| [",", key]).collect()
    }

    pub(super) fn at(
        &self,
        index: usize,
    ) -> impl Iterator<Item = (&'static str, Option<Value<'a>>)> {
        self.0.iter().map(move |(key, get)| (*key, get(index)))
    }
}

/// For each link, whether the rules require it.
pub(crate) fn required_links(plan: &Plan) -> Vec<bool> {
    let required = plan.network.iter().flat_map(|network| &network.rules.required);
    let required: HashSet<Link> = required.map(|link| link.ordered()).collect();
    plan.links.iter().map(|link| required.contains(&link.ordered())).collect()
}
