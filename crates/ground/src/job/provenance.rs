//! Where the ground rules came from, for explanations.

use loopsat_program::{Rows, Symbol};

use crate::rule::{Aggregate, Rule};

#[derive(Clone, Debug, Default)]
pub struct Provenance {
    /// The lowered rules and aggregates of all calls so far.
    pub rules: Vec<Rule>,
    pub aggregates: Vec<Aggregate>,
    /// For each instance of a source rule: the number of the ground rule, in ascending order, and its index in `rules`.
    instances: Vec<[u32; 2]>,
    /// For each instance, the values of its variables.
    substitutions: Rows<Symbol>,
    /// The numbers of the [encoding rules](crate::Probe::is_encoding_rule), in ascending order.
    encoding_rules: Vec<usize>,
}

impl Provenance {
    pub fn add_instance(&mut self, ground_rule: usize, rule: usize, values: &[Symbol]) {
        self.instances.push([ground_rule as u32, rule as u32]);
        self.substitutions.push(values.iter().copied());
    }

    pub fn add_encoding_rule(&mut self, ground_rule: usize) {
        self.encoding_rules.push(ground_rule);
    }

    /// The rule of which a ground rule is an instance, and the values of its variables.
    pub fn instance(&self, ground_rule: usize) -> Option<(&Rule, &[Symbol])> {
        let row = self.instances.binary_search_by_key(&ground_rule, |numbers| numbers[0] as usize).ok()?;
        Some((&self.rules[self.instances[row][1] as usize], &self.substitutions[row]))
    }

    pub fn is_encoding_rule(&self, ground_rule: usize) -> bool {
        self.encoding_rules.binary_search(&ground_rule).is_ok()
    }

    /// Forgets all but the first `ground_rules` ground rules.
    pub fn truncate(&mut self, ground_rules: usize) {
        let kept = self.instances.partition_point(|numbers| (numbers[0] as usize) < ground_rules);
        self.instances.truncate(kept);
        self.substitutions.truncate(kept);
        self.encoding_rules.truncate(self.encoding_rules.partition_point(|&rule| rule < ground_rules));
    }
}
