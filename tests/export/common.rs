//! What the tests share.

use burstlab_export::model_file;
use burstlab_model::Model;

pub fn fixture(kind: &str) -> Model {
    let bytes = std::fs::read(format!("tests/fixtures/model-v1-{kind}.json")).unwrap();
    model_file::read(&bytes).unwrap()
}
