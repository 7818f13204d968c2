//! Messages that name settings without spelling them.

use std::fmt;

/// An option of a job that a [`Message`] points to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Setting {
    /// Such as `assume_unit`.
    pub name: &'static str,
    /// The value that is meant, if it is a certain one.
    pub value: Option<&'static str>,
}

impl fmt::Display for Setting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.value {
            Some(value) => write!(f, "`{} = {value}`", self.name),
            None => write!(f, "`{}`", self.name),
        }
    }
}

/// A cause or a note, with the [`Setting`]s that it names kept as data, so that a command line can
/// spell them as flags and a script as keywords.
///
/// ```
/// let message = bezier_io::Message::from("a [b].dxf").then(" is not flat; give [project=xy]");
/// assert_eq!(message.to_string(), "a [b].dxf is not flat; give `project = xy`");
/// assert_eq!(message.worded(|setting| setting.name.to_uppercase()), "a [b].dxf is not flat; give PROJECT");
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Message {
    text: String,
    /// Each with the place in the text where it belongs.
    settings: Vec<(usize, Setting)>,
}

impl Message {
    /// From a template, in which `[name]` or `[name=value]` stands for a setting.
    pub fn new(template: &'static str) -> Self {
        Self::default().then(template)
    }

    /// Appends a template. Text from a file is never one, so it stays as it is.
    #[must_use]
    pub fn then(mut self, mut template: &'static str) -> Self {
        while let Some((before, rest)) = template.split_once('[')
            && let Some((setting, after)) = rest.split_once(']')
        {
            let name = setting.split_once('=').map_or(setting, |(name, _)| name);
            let value = setting.get(name.len() + 1..);
            self.text.push_str(before);
            self.settings
                .push((self.text.len(), Setting { name, value }));
            template = after;
        }
        self.text.push_str(template);
        self
    }

    /// Puts plain text in front.
    #[must_use]
    pub fn after(mut self, text: &str) -> Self {
        self.text.insert_str(0, text);
        self.settings
            .iter_mut()
            .for_each(|(at, _)| *at += text.len());
        self
    }

    /// The settings that it names, in order.
    pub fn settings(&self) -> impl Iterator<Item = Setting> {
        self.settings.iter().map(|&(_, setting)| setting)
    }

    /// The text, with each setting as `spell` writes it.
    pub fn worded(&self, spell: impl Fn(Setting) -> String) -> String {
        let mut text = self.text.clone();
        for &(at, setting) in self.settings.iter().rev() {
            text.insert_str(at, &spell(setting));
        }
        text
    }
}

impl From<String> for Message {
    fn from(text: String) -> Self {
        let settings = Vec::new();
        Self { text, settings }
    }
}

impl From<&str> for Message {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.worded(|setting| setting.to_string()))
    }
}
