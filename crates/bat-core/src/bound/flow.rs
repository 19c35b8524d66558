//! Maximum flow by shortest augmenting paths.

/// A residual capacity below this counts as none.
pub(crate) const NEGLIGIBLE: f32 = 0.004;
const UNREACHED: u32 = u32::MAX;

/// A node of a [`Network`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Junction(usize);

/// A directed graph with capacities. Edge `e` has the reverse `e ^ 1`.
#[derive(Default)]
pub(crate) struct Network {
    /// For each node, its edges with their heads.
    edges: Vec<Vec<(u32, u32)>>,
    heads: Vec<u32>,
    capacities: Vec<f32>,
}

impl Network {
    pub(crate) fn add_node(&mut self) -> Junction {
        self.edges.push(Vec::new());
        Junction(self.edges.len() - 1)
    }

    pub(crate) fn add_edge(
        &mut self,
        Junction(from): Junction,
        Junction(to): Junction,
        capacity: f32,
    ) {
        for (tail, head, capacity) in [(from, to, capacity), (to, from, 0.0)] {
            self.edges[tail].push((self.heads.len() as u32, head as u32));
            self.heads.push(head as u32);
            self.capacities.push(capacity);
        }
    }
}

/// A flow to one sink, from one source after another.
///
/// The flow of earlier sources stays in place, and a new source may take it over by sending to
/// them. If they are near each other, its searches are short.
pub(crate) struct Flow<'a> {
    network: &'a Network,
    residual: Vec<f32>,
    /// What each node sends, and so can absorb. The sink absorbs anything.
    sent: Vec<f32>,
    /// The edge by which the last search reached each node.
    via: Vec<u32>,
    queue: Vec<u32>,
}

impl<'a> Flow<'a> {
    pub(crate) fn new(network: &'a Network, Junction(sink): Junction) -> Self {
        let count = network.edges.len();
        let mut sent = vec![0.0; count];
        sent[sink] = f32::INFINITY;
        let (residual, via) = (network.capacities.clone(), vec![UNREACHED; count]);
        Self { network, residual, sent, via, queue: Vec::new() }
    }

    /// Lets `node` absorb `amount` more, like a small sink.
    pub(crate) fn absorb(&mut self, Junction(node): Junction, amount: f32) {
        self.sent[node] += amount;
    }

    /// Whether `source` can send `wanted`. If not, the nodes that are [`reached`](Self::reached)
    /// are its side of a minimum cut.
    pub(crate) fn raise(&mut self, Junction(source): Junction, wanted: f32) -> bool {
        while self.sent[source] + NEGLIGIBLE < wanted {
            let Some(end) = self.search(source) else { return false };
            let (via, heads) = (&self.via, &self.network.heads);
            let path = std::iter::successors(Some(via[end] as usize), |&edge| {
                let tail = heads[edge ^ 1] as usize;
                (tail != source).then(|| via[tail] as usize)
            });
            let most = self.sent[end].min(wanted - self.sent[source]);
            let amount = path.clone().map(|edge| self.residual[edge]).fold(most, f32::min);
            for edge in path {
                self.residual[edge] -= amount;
                self.residual[edge ^ 1] += amount;
            }
            self.sent[source] += amount;
            self.sent[end] -= amount;
        }
        true
    }

    pub(crate) fn reached(&self, Junction(node): Junction) -> bool {
        self.via[node] != UNREACHED
    }

    /// For each node, whether it is on the source's side of the minimum cut nearest to the sink.
    pub(crate) fn stranded(&self, Junction(source): Junction) -> impl Fn(Junction) -> bool + use<> {
        let absorbs = |node: usize| node != source && self.sent[node] > NEGLIGIBLE;
        let mut stranded: Vec<bool> = (0..self.sent.len()).map(|node| !absorbs(node)).collect();
        let mut stack: Vec<usize> = (0..self.sent.len()).filter(|&node| absorbs(node)).collect();
        while let Some(node) = stack.pop() {
            for &(edge, tail) in &self.network.edges[node] {
                if self.residual[edge as usize ^ 1] > NEGLIGIBLE && stranded[tail as usize] {
                    stranded[tail as usize] = false;
                    stack.push(tail as usize);
                }
            }
        }
        move |Junction(node)| stranded[node]
    }

    /// The nearest node that can absorb flow from `source`.
    fn search(&mut self, source: usize) -> Option<usize> {
        self.queue.drain(..).for_each(|node| self.via[node as usize] = UNREACHED);
        self.queue.push(source as u32);
        self.via[source] = 0;
        let mut next = 0;
        while let Some(&node) = self.queue.get(next) {
            next += 1;
            for &(edge, head) in &self.network.edges[node as usize] {
                if self.residual[edge as usize] > NEGLIGIBLE && self.via[head as usize] == UNREACHED
                {
                    self.via[head as usize] = edge;
                    self.queue.push(head);
                    if self.sent[head as usize] > NEGLIGIBLE {
                        return Some(head as usize);
                    }
                }
            }
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_source_in_turn_finds_its_minimum_cut() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..300 {
            let mut network = Network::default();
            let nodes = [(); 6].map(|()| network.add_node());
            let edge = |_| (rng.usize(..6), rng.usize(..6), f32::from(rng.u8(1..4)) / 4.0);
            let edges: Vec<_> = (0..18).map(edge).collect();
            edges.iter().for_each(|&(a, b, size)| network.add_edge(nodes[a], nodes[b], size));
            let across = |inside: &dyn Fn(usize) -> bool| -> f32 {
                edges.iter().filter(|edge| inside(edge.0) && !inside(edge.1)).map(|e| e.2).sum()
            };
            let mut flow = Flow::new(&network, nodes[0]);
            for source in 1..6 {
                let sides = (0..64).filter(|side| side & 1 == 0 && side >> source & 1 == 1);
                let cuts = sides.map(|side| across(&|node| side >> node & 1 == 1));
                let least = cuts.fold(f32::INFINITY, f32::min);
                assert_eq!(flow.raise(nodes[source], 1.0), least >= 1.0);
                if least < 1.0 {
                    let stranded = flow.stranded(nodes[source]);
                    assert_eq!(across(&|node| flow.reached(nodes[node])), least);
                    assert_eq!(across(&|node| stranded(nodes[node])), least);
                }
            }
        }
    }
}
