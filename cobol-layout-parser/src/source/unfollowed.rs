//! The compiler options that are not followed. One that is known to change the layout is an error, until the user
//! gives an option that says what it comes to. One that is only unknown gets a warning.

use crate::Options;
use crate::diagnostic::{Problem, Span};

pub(crate) struct Unfollowed {
    pub name: String,
    /// In upper case, and empty if it has none.
    pub value: String,
    pub span: Span,
}

/// What says how a directive changes the layout.
struct Remedy {
    /// The dialect that does just as the directive says, if we have it.
    dialect: Option<&'static str>,
    option: &'static str,
}

impl Unfollowed {
    pub fn report(
        self,
        options: &Options,
        problems: &mut Vec<Problem>,
        warnings: &mut Vec<Problem>,
    ) {
        let Some(Remedy { dialect, option }) = self.remedy() else {
            let message = format!("this {} may change the layout, and is not followed", self.name);
            let hint = "give the options that match it, and check the offsets";
            return warnings.push(Problem::new(self.span, message, hint));
        };
        if dialect == Some(options.rules().name) {
            return;
        }

        let by_dialect =
            dialect.map(|name| format!("{}; or else ", options.spell("dialect", name)));
        let problem = Problem::new(
            self.span,
            format!("this {} changes the layout, and is not followed", self.name),
            format!(
                "give {}the {} that the data has, and check the offsets",
                by_dialect.unwrap_or_default(),
                options.spelling().name(option)
            ),
        );
        // A file with a storage version was written by this tool, which passed the directive over then too.
        let is_answered = options.is_given(option) || options.is_given("storage_version");
        if is_answered { warnings } else { problems }.push(problem);
    }

    fn remedy(&self) -> Option<Remedy> {
        let (dialect, option) = match (self.name.replace('-', "").as_str(), self.value.as_str()) {
            ("DIALECT", "RM") | ("RM", _) => (Some("rm"), "binary_size"),
            (
                "DIALECT",
                "ENTCOBOL" | "OS390" | "COBOL370" | "MVS" | "VSC2" | "VSC21" | "VSC22" | "VSC23"
                | "VSC24" | "OSVS" | "DOSVS" | "BS2000",
            ) => (Some("ibm"), "binary_size"),
            ("DIALECT", "ACU") | ("ACU" | "ACUOPT", _) => (Some("acu"), "binary_size"),
            ("COMP5BYTEORDER", _) => (None, "native"),
            ("ODOOSVS", _) => (Some("ibm"), "odo_slide"),
            ("MAINFRAMEFLOATINGPOINT", _) => (Some("ibm"), "float"),
            ("BINARY", "NATIVE") => (Some("ibm-windows"), "binary"),
            ("FLOAT", "NATIVE") => (Some("ibm-windows"), "float"),
            ("CHAR", "NATIVE") => (Some("ibm-windows"), "encoding"),
            ("CODEPAGE" | "CP", _) => (None, "encoding"),
            ("SIGN", value) if value != "IBM" => (None, "sign"),
            ("COMP2", "DECIMAL") | ("SIZE of a FORMAT", _) => (None, "field"),
            _ => return None,
        };
        Some(Remedy { dialect, option })
    }
}
