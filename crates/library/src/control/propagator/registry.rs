//! The propagators of a control, each with an instance for every thread that has searched.

use loopsat_solve::Session;

use super::connection::Connection;
use super::init::Problem;
use super::interface::Propagator;
use super::literals::Literals;
use crate::control::callback::Fault;
use crate::control::ground_program::GroundProgram;

/// Makes the propagator for the thread with a number.
type Factory = Box<dyn FnMut(usize) -> Box<dyn Propagator> + Send>;

struct Registered {
    /// The instance of each thread.
    instances: Vec<Connection>,
    /// The number of instances that the session has.
    connected: usize,
    /// It is `None` if the propagator can run on one thread only.
    factory: Option<Factory>,
}

#[derive(Default)]
pub(in crate::control) struct Propagators {
    all: Vec<Registered>,
    literals: Literals,
}

impl Propagators {
    pub fn is_empty(&self) -> bool {
        self.all.is_empty()
    }

    /// Whether some propagator knows literals of the session.
    pub fn are_connected(&self) -> bool {
        self.all.iter().any(|registered| registered.connected > 0)
    }

    pub fn add(&mut self, propagator: Box<dyn Propagator>) {
        self.all.push(Registered {
            instances: vec![Connection::new(propagator)],
            connected: 0,
            factory: None,
        });
    }

    pub fn add_parallel(&mut self, factory: Factory) {
        self.all.push(Registered { instances: Vec::new(), connected: 0, factory: Some(factory) });
    }

    /// Calls `init` of each propagator, before a solve call on `session` that asks for so many `threads`.
    pub fn init(
        &mut self,
        session: &mut Session,
        ground: &GroundProgram,
        threads: usize,
    ) -> Result<(), Fault> {
        if self.is_empty() {
            return Ok(());
        }
        let threads =
            if self.all.iter().all(|registered| registered.factory.is_some()) { threads } else { 1 };
        session.update(ground.program());
        self.literals.begin_call();
        for Registered { instances, connected, factory } in &mut self.all {
            while let Some(factory) = factory.as_mut().filter(|_| instances.len() < threads) {
                instances.push(Connection::new(Fault::catch(|| Ok(factory(instances.len())))?));
            }
            for (thread, instance) in instances.iter().enumerate().skip(*connected) {
                session.connect(thread, Box::new(instance.clone()));
            }
            *connected = instances.len();
        }
        // `undo` may have failed when the last call ended, which was too late to report it.
        self.take_fault().map_or(Ok(()), Err)?;
        for registered in &self.all {
            for (thread, instance) in registered.instances[..threads].iter().enumerate() {
                instance.init(Problem { session, ground, literals: &mut self.literals }, thread, threads)?;
            }
        }
        Ok(())
    }

    /// The failure that has ended the search, if there is one. The failures of further threads are dropped.
    pub fn take_fault(&self) -> Option<Fault> {
        let instances = self.all.iter().flat_map(|registered| &registered.instances);
        instances.map(Connection::take_fault).reduce(Option::or)?
    }
}
