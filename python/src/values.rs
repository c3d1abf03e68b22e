//! The values of fields, to and from Python's.

use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{
    PyBool, PyByteArray, PyBytes, PyDict, PyFloat, PyList, PyMapping, PyMemoryView, PySequence, PyString, PyType,
};
use tagwire_dynamic::live::Passage;
use tagwire_dynamic::runtime::{Dbm, Rssi, TagRead};
use tagwire_dynamic::{Assignment, Input, Value, text};

use crate::errors::usage;

/// A list that holds itself must not be followed for ever.
const DEEPEST: usize = 32;
/// No frame has room for more values, and a `range` can stand for any number of them.
const MOST_VALUES: usize = 1 << 21;

pub fn to_python<'py>(py: Python<'py>, value: &Value) -> PyResult<Bound<'py, PyAny>> {
    match value {
        Value::Bool(is_set) => is_set.into_bound_py_any(py),
        // Within the stable ABI, the wide conversion takes several calls.
        Value::Number(number) => {
            i64::try_from(*number).map_or_else(|_| number.into_bound_py_any(py), |small| small.into_bound_py_any(py))
        }
        Value::Name(name) => Ok(PyString::intern(py, name).into_any()),
        Value::Text(text) => text.into_bound_py_any(py),
        Value::Bytes(bytes) => Ok(PyBytes::new(py, bytes).into_any()),
        Value::List(elements) => {
            let elements: PyResult<Vec<_>> = elements.iter().map(|element| to_python(py, element)).collect();
            Ok(PyList::new(py, elements?)?.into_any())
        }
        Value::Fields(fields) => {
            let dict = PyDict::new(py);
            for (name, value) in fields {
                dict.set_item(PyString::intern(py, name), to_python(py, value)?)?;
            }
            Ok(dict.into_any())
        }
        _ => Ok(py.None().into_bound(py)),
    }
}

/// Values by their dotted names.
pub type Given<'py> = Vec<(String, Bound<'py, PyAny>)>;

pub fn assignments(given: Given) -> PyResult<Vec<Assignment>> {
    let mut room = MOST_VALUES;
    given.into_iter().map(|(name, value)| Ok(Assignment::new(&name, input(&name, &value, 0, &mut room)?))).collect()
}

fn input(name: &str, value: &Bound<PyAny>, depth: usize, room: &mut usize) -> PyResult<Input> {
    let refuse = |why: &str| usage(format!("`{name}`: {why}"));
    *room = room.checked_sub(1).filter(|_| depth < DEEPEST).ok_or_else(|| refuse("it is too large or too deep"))?;
    let text = |own: &Bound<PyAny>| own.extract::<String>().map_err(|_| refuse("text must be a str of valid Unicode"));
    let is_bytes = || {
        value.is_instance_of::<PyBytes>()
            || value.is_instance_of::<PyByteArray>()
            || value.is_instance_of::<PyMemoryView>()
    };
    Ok(if value.is_none() {
        Input::None
    } else if value.is_instance_of::<PyString>() {
        Input::Text(text(value)?)
    } else if is_bytes() {
        Input::Bytes(value.py().get_type::<PyBytes>().call1((value,))?.extract()?)
    } else if let Ok(truth) = value.cast::<PyBool>() {
        Input::Number(truth.is_true().to_string())
    } else if let Ok(float) = value.cast::<PyFloat>() {
        Input::Number(float.value().to_string())
    } else if let Ok(map) = value.cast::<PyMapping>() {
        let entry = |item: Bound<PyAny>| {
            let (key, own): (Bound<PyAny>, Bound<PyAny>) = item.extract()?;
            Ok((text(&key)?, input(name, &own, depth + 1, room)?))
        };
        Input::Fields(map.items()?.iter().map(entry).collect::<PyResult<_>>()?)
    } else if let Ok(list) = value.cast::<PySequence>() {
        Input::List(list.try_iter()?.map(|own| input(name, &own?, depth + 1, room)).collect::<PyResult<_>>()?)
    } else if value.hasattr("__index__")? {
        Input::Number(value.extract::<i128>().map_err(|_| refuse("it is no number of 64 bits"))?.to_string())
    } else {
        return Err(refuse(&format!("no field takes a value of the type `{}`", value.get_type().name()?)));
    })
}

/// Hex in any spelling that a field takes.
#[pyfunction]
pub fn parse_hex(name: &str, hex: &str) -> PyResult<Vec<u8>> {
    text::bytes(hex).map_err(|problem| usage(format!("`{name}`: {problem}")))
}

#[pyfunction]
pub fn parse_prefix(hex: &str) -> PyResult<String> {
    text::hex_prefix(hex).map_err(|problem| usage(format!("`prefix`: {problem}")))
}

/// The one of these that has this name.
pub fn named<T: Copy>(what: &str, name: &str, known: &[(&str, T)]) -> PyResult<T> {
    known.iter().find(|own| own.0 == name).map(|own| own.1).ok_or_else(|| {
        let names: Vec<_> = known.iter().map(|own| own.0).collect();
        usage(format!("there is no {what} `{name}`; expected one of `{}`", names.join("`, `")))
    })
}

/// A tag read, which becomes a `tagwire.TagRead`.
pub struct Sighting {
    pub tag: TagRead,
    /// In seconds since 1970.
    pub time: Option<f64>,
    pub change: Option<Passage>,
}

impl<'py> IntoPyObject<'py> for Sighting {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        static CLASS: PyOnceLock<Py<PyType>> = PyOnceLock::new();
        let Self { tag, time, change } = self;
        let (rssi, dbm) = (tag.rssi.map(Rssi::value), tag.dbm().map(Dbm::to_f64));
        let values = (&*tag.epc, rssi, dbm, tag.antenna, tag.frequency_khz, tag.pc, time, change.map(Passage::name));
        CLASS.import(py, "tagwire", "TagRead")?.call1(values)
    }
}
