//! Typed indices into a network.

macro_rules! ids {
    ($($(#[$doc:meta])* $name:ident,)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(u32);

        impl $name {
            /// The id of the item at this position.
            pub const fn new(index: usize) -> Self {
                Self(index as u32)
            }

            /// The item's position.
            pub const fn index(self) -> usize {
                self.0 as usize
            }
        }
    )*};
}

ids! {
    /// A variable of a network.
    VarId,
    /// A synchronisation label of a network.
    LabelId,
    /// A component of a network.
    ComponentId,
    /// A location of a component.
    LocationId,
}

impl VarId {
    /// The clock `time`, which every network has. It starts at 0 and is never reset.
    pub const TIME: Self = Self(0);
}

/// An edge of a network.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct EdgeId {
    /// The component that has the edge.
    pub component: ComponentId,
    /// The location that the edge leaves.
    pub source: LocationId,
    /// The edge's position among those of its source.
    pub position: u32,
}
