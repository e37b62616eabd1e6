//! Parameters on the command line: reading KEY=VALUE, and listing what can be set.

use burstlab_numeric::parameter::{Parameter, Settings, find};

use crate::error::CommandResult;

pub fn settings(parameters: &[Parameter], words: &[String]) -> CommandResult<Settings> {
    let mut settings = Settings::new();
    for word in words {
        let (key, value) = word
            .split_once('=')
            .ok_or_else(|| format!("\"{word}\" is not a setting: write KEY=VALUE"))?;
        let parameter = find(parameters, key.trim())?;
        if settings
            .insert(parameter.key.to_owned(), parameter.parse(value)?)
            .is_some()
        {
            return Err(format!("{} is set twice", parameter.key).into());
        }
    }
    Ok(settings)
}

pub fn help(key: &str, title: &str, description: &str, parameters: &[Parameter]) -> String {
    let mut text = format!("{key}: {title}\n  {description}\n");
    for parameter in parameters {
        let setting = format!(
            "{}={}",
            parameter.key,
            parameter.format(parameter.default).replace(' ', "")
        );
        let line = format!(
            "    {setting:18} {}: {}. {}",
            parameter.label,
            parameter.allowed(),
            parameter.help
        );
        text += line.trim_end();
        text.push('\n');
    }
    text
}
