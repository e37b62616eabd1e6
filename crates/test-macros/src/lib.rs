//! Attributes for Burstlab's own tests.

use proc_macro::TokenStream;

/// Put above `#[test]` on a test that reads the folder named by `BURSTLAB_DATA`.
///
/// Where that variable is unset the test is reported as ignored, with the reason. A test that
/// merely returned early would be reported as passed. Cargo rebuilds the tests when the variable
/// changes.
#[proc_macro_attribute]
pub fn needs_data(_arguments: TokenStream, test: TokenStream) -> TokenStream {
    let attribute = match option_env!("BURSTLAB_DATA") {
        Some(_) => "",
        None => r#"#[ignore = "BURSTLAB_DATA is not set"]"#,
    };
    let attribute: TokenStream = attribute.parse().expect("the attribute is valid Rust");
    attribute.into_iter().chain(test).collect()
}
