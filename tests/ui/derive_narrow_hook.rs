use cobol_layout::prelude::*;

#[derive(Copybook)]
#[copybook(text = "01 R. 05 DAY PIC 9(8).")]
struct Mine {
    #[copybook(with = day)]
    day: String,
}

mod day {
    pub fn decode(stored: u16) -> Result<String, String> {
        Ok(stored.to_string())
    }

    pub fn encode(day: &str) -> Result<u16, std::num::ParseIntError> {
        day.parse()
    }
}

fn main() {}
