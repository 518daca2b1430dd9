//! The cluster as the simulator sees it, which so need not be built again for MPI.

use hybrid_verify::simulator::Ranks;

use crate::Cluster;

impl Ranks for Cluster {
    fn rank(&self) -> usize {
        Self::rank(self)
    }

    fn size(&self) -> usize {
        Self::size(self)
    }

    fn launch_fault(&self) -> Option<String> {
        self.check_launch().err().map(|fault| fault.to_string())
    }

    fn send(&self, to: usize, message: &[u8]) {
        Self::send(self, to, message);
    }

    fn receive(&self) -> (usize, Vec<u8>) {
        Self::receive(self)
    }

    fn try_receive(&self) -> Option<(usize, Vec<u8>)> {
        Self::try_receive(self)
    }

    fn all_gather(&self, message: &[u8]) -> Vec<Vec<u8>> {
        Self::all_gather(self, message)
    }
}
