//! tagwire-dynamic and the simulator, as the workbench's workers call them: plain objects in, plain objects out.

mod capture;
mod example;
mod lines;
mod model;
mod outline;
mod port;
mod rows;
mod session;
mod terms;
mod transcript;

use tagwire_dynamic::text::visible;
use tsify::Ts;
use wasm_bindgen::JsError;

/// A value for JavaScript, or an exception.
type Js<T> = Result<Ts<T>, JsError>;

/// An exception with this text, which can quote a definition, a capture or a reader.
fn error(text: impl ToString) -> JsError {
    JsError::new(&visible(&text.to_string()))
}
