//! Small services of the browser.

use js_sys::Array;
use leptos::prelude::*;
use wasm_bindgen::prelude::*;
use web_sys::{Blob, BlobPropertyBag, HtmlAnchorElement, Url};

/// Offers the blob to the user as a file of this name.
pub fn download(name: &str, blob: &Blob) -> Result<(), JsValue> {
    /// The URL must outlive any dialog in which the browser asks where to save.
    const URL_LIFETIME: std::time::Duration = std::time::Duration::from_secs(120);
    let url = Url::create_object_url_with_blob(blob)?;
    let anchor: HtmlAnchorElement = document().create_element("a")?.unchecked_into();
    anchor.set_href(&url);
    anchor.set_download(name);
    anchor.click();
    set_timeout(move || drop(Url::revoke_object_url(&url)), URL_LIFETIME);
    Ok(())
}

pub fn download_text(name: &str, media_type: &str, text: &str) -> Result<(), JsValue> {
    let options = BlobPropertyBag::new();
    options.set_type(media_type);
    let parts = Array::of1(&text.into());
    let blob = Blob::new_with_str_sequence_and_options(&parts, &options)?;
    download(name, &blob)
}

/// For tying a label or a description to its control.
pub fn unique_id() -> String {
    use std::sync::atomic::{AtomicU32, Ordering};
    static NEXT: AtomicU32 = AtomicU32::new(0);
    format!("control-{}", NEXT.fetch_add(1, Ordering::Relaxed))
}

/// An id that differs from earlier ones even after a reload, which a counter would not.
pub fn random_id() -> u32 {
    getrandom::u32().expect("a browser has random numbers")
}
