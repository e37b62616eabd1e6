//! Attributes for Burstlab's own tests.

use proc_macro::TokenStream;

/// Put above `#[test]` on a test that reads the folder named by `BURSTLAB_DATA`.
///
/// Where that variable is unset or empty the test is reported as ignored, with the reason. One that
/// merely returned early would be reported as passed. Cargo rebuilds the tests when the variable
/// changes.
#[proc_macro_attribute]
pub fn needs_data(_arguments: TokenStream, test: TokenStream) -> TokenStream {
    let attribute = match option_env!("BURSTLAB_DATA") {
        None | Some("") => r#"#[ignore = "BURSTLAB_DATA is not set"]"#,
        Some(_) => "",
    };
    let attribute: TokenStream = attribute.parse().expect("the attribute is valid Rust");
    attribute.into_iter().chain(test).collect()
}
