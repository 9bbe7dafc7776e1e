//! Advice on orders, for people and as JSON.

use super::{Advice, Aim, Conclusion, Trial};
use crate::sources::Sources;
use overtake_engines::Completion;
use overtake_explain::text::limit;
use overtake_ir::{Order, OrderSite, Role};
use overtake_results::style::{Palette, Plain, counted};
use overtake_results::{Exit, put};
use serde_json::{Value, json};

fn noun(role: Role) -> &'static str {
    match role {
        Role::Load | Role::Library => "load",
        Role::Store => "store",
        Role::Update => "update",
        Role::Failure => "failure",
        Role::Fence => "fence",
    }
}

impl Advice<'_> {
    /// The places whose orders are the user's, in the order of the source, each with its number. There are none unless the advice stands.
    pub(super) fn sites(&self) -> Vec<(usize, &OrderSite)> {
        let sites = self.compiled.program.orders.iter().enumerate().filter(|_| self.stands());
        let mut sites: Vec<_> = sites.filter(|(_, site)| site.role != Role::Library).collect();
        sites.sort_by_key(|(_, site)| site.place);
        sites
    }

    pub(super) fn changes(&self) -> Vec<(usize, &OrderSite)> {
        self.sites().into_iter().filter(|&(index, site)| self.orders[index] != site.order).collect()
    }

    /// Whether a whole search has found the program correct with its orders.
    fn stands(&self) -> bool {
        matches!(self.conclusion, Conclusion::Correct)
    }

    /// The limit that left something open.
    fn cut(&self) -> Option<Completion> {
        let of_trial = |trial: &Trial| if let Trial::Unknown(status) = trial { Some(*status) } else { None };
        if let Conclusion::Unknown(status) = self.conclusion {
            Some(status)
        } else {
            self.obstacles.iter().flatten().find_map(of_trial)
        }
    }

    /// The exit code.
    pub fn exit(&self) -> Exit {
        match self.conclusion {
            Conclusion::Faulty(_) => Exit::Differs,
            _ if self.cut().is_some() => Exit::CutShort,
            _ => Exit::Success,
        }
    }

    /// For people. `flags` are those that the program was compiled with, which give its size.
    pub fn text(&self, flags: &str) -> String {
        let (name, changes) =
            (Plain(&self.compiled.path.to_string_lossy()).to_string(), self.changes().len());
        let render = |fault| self.compiled.quoted(fault).render(Palette::default());
        let headline = match (&self.conclusion, self.aim, changes) {
            (Conclusion::Unknown(status), ..) => {
                return format!("{name}: no advice, since {}.\n", limit(*status));
            }
            (Conclusion::Faulty(fault), Aim::Mend, _) => {
                return format!(
                    "{name}: the fault is not one of ordering. It has this one even with seq_cst everywhere:\n\n{}",
                    render(fault)
                );
            }
            (Conclusion::Faulty(fault), Aim::Weaken, _) => {
                return format!(
                    "{name}: only a correct program can be weakened, and it has this fault:\n\n{}",
                    render(fault)
                );
            }
            (_, Aim::Mend, 0) => "it has no fault, and needs no change".into(),
            (_, Aim::Mend, _) => format!("with {}, it has no fault", counted(changes, "stronger order")),
            (_, Aim::Weaken, 0) if self.cut().is_none() => "no order can be weakened".into(),
            (_, Aim::Weaken, _) => {
                format!("with {}, it still has no fault", counted(changes, "weaker order"))
            }
        };
        let rows = if self.aim == Aim::Mend { self.changes() } else { self.sites() };
        let rows: String =
            rows.into_iter().map(|(index, site)| format!("  {}\n", Plain(&self.row(index, site)))).collect();
        let mut text = format!("{name}: {headline}.\n\n{rows}{}", if rows.is_empty() { "" } else { "\n" });
        if let Some(status) = self.cut() {
            put!(&mut text, "Weaker orders than these may do, since {}.\n", limit(status));
        }
        let size = if flags.is_empty() { "as it stands".into() } else { format!("with {}", Plain(flags)) };
        text + &format!(
            "This was checked at one size: that of the program {size}. More threads may need stronger orders.\n"
        )
    }

    fn row(&self, index: usize, site: &OrderSite) -> String {
        let (from, to) = (site.order.name(), self.orders[index]);
        let change = match to {
            _ if to == site.order => format!("{from} stays"),
            Order::Relaxed if site.role == Role::Fence => format!("{from} can go"),
            _ => format!("{from} -> {}", to.name()),
        };
        let reason = match &self.obstacles[index] {
            _ if self.aim == Aim::Weaken && self.compiled.is_computed(site) => {
                ", as it is not written here".into()
            }
            Some(Trial::Faulty(fault)) => {
                format!(". With less, {} [{}]", fault.error.message, fault.kind.name())
            }
            Some(Trial::Unknown(_)) => ". Whether less would do is not known".into(),
            Some(Trial::Correct) | None => String::new(),
        };
        format!(
            "{}:{}: {}: {change}{reason}",
            self.compiled.file(site.place.file),
            site.place.line,
            noun(site.role)
        )
    }

    /// One JSON object.
    pub fn json(&self, flags: &str) -> String {
        let entry = |(index, site): (usize, &OrderSite)| {
            let fault = if let Some(Trial::Faulty(fault)) = &self.obstacles[index] {
                Some(self.compiled.quoted(fault))
            } else {
                None
            };
            json!({
                "file": self.compiled.file(site.place.file), "line": site.place.line, "column": site.place.column, "of": noun(site.role),
                "from": site.order.name(), "to": self.orders[index].name(), "fault_with_less": fault,
            })
        };
        let (status, fault) = match &self.conclusion {
            Conclusion::Faulty(fault) => ("fault", Some(self.compiled.quoted(fault))),
            _ => (crate::record::status_of(self.cut().unwrap_or(Completion::Complete)).name(), None),
        };
        let (changed, kept): (Vec<_>, Vec<_>) =
            self.sites().into_iter().partition(|&(index, site)| self.orders[index] != site.order);
        let [orders, kept] = [changed, kept].map(|sites| Value::from_iter(sites.into_iter().map(entry)));
        format!(
            "{:#}\n",
            json!({ "version": 1, "status": status, "flags": flags, "orders": orders, "kept": kept, "fault": fault })
        )
    }
}
