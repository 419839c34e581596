//! Little-endian numbers that can lie at any address.

use bytemuck::{Pod, Zeroable};

macro_rules! field {
    ($name:ident, $number:ty) => {
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Pod, Zeroable)]
        #[repr(transparent)]
        pub struct $name([u8; size_of::<$number>()]);

        impl $name {
            #[inline]
            pub const fn get(self) -> $number {
                <$number>::from_le_bytes(self.0)
            }
        }

        impl From<$number> for $name {
            #[inline]
            fn from(number: $number) -> Self {
                Self(number.to_le_bytes())
            }
        }
    };
}

field!(U16, u16);
field!(I16, i16);
field!(U32, u32);
field!(I32, i32);
