//! The values that both databases can hold, on their way in and out.

use std::borrow::Cow;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Value<'a> {
    Null,
    Integer(i64),
    Text(Cow<'a, str>),
    Blob(Cow<'a, [u8]>),
}

/// A parameter of a query.
pub(crate) trait Param {
    fn value(&self) -> Value<'_>;
}

/// A type that a column can be read as.
pub(crate) trait Column: Sized {
    fn from_value(value: Value<'_>) -> Option<Self>;
}

macro_rules! convert {
    ($type:ty, |$this:ident| $to:expr, $pattern:pat => $from:expr) => {
        impl Param for $type {
            fn value(&self) -> Value<'_> {
                let $this = self;
                $to
            }
        }

        impl Column for $type {
            fn from_value(value: Value<'_>) -> Option<Self> {
                if let $pattern = value { $from } else { None }
            }
        }
    };
}

convert!(i64, |n| Value::Integer(*n), Value::Integer(n) => Some(n));
convert!(u32, |n| Value::Integer((*n).into()), Value::Integer(n) => n.try_into().ok());
convert!(bool, |is| Value::Integer((*is).into()), Value::Integer(n) => Some(n != 0));
convert!(String, |text| Value::Text(text.into()), Value::Text(text) => Some(text.into_owned()));
convert!(Vec<u8>, |bytes| Value::Blob(bytes.into()), Value::Blob(bytes) => Some(bytes.into_owned()));
convert!([u8; 16], |hash| Value::Blob(hash[..].into()), Value::Blob(bytes) => bytes[..].try_into().ok());

impl Param for str {
    fn value(&self) -> Value<'_> {
        Value::Text(self.into())
    }
}

impl Param for [u8] {
    fn value(&self) -> Value<'_> {
        Value::Blob(self.into())
    }
}

impl Param for Value<'_> {
    fn value(&self) -> Value<'_> {
        self.clone()
    }
}

impl<T: Param + ?Sized> Param for &T {
    fn value(&self) -> Value<'_> {
        T::value(self)
    }
}

impl<T: Param> Param for Option<T> {
    fn value(&self) -> Value<'_> {
        self.as_ref().map_or(Value::Null, T::value)
    }
}

impl<T: Column> Column for Option<T> {
    fn from_value(value: Value<'_>) -> Option<Self> {
        if value == Value::Null {
            Some(None)
        } else {
            T::from_value(value).map(Some)
        }
    }
}
