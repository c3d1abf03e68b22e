//! One tag read as a line. It holds only hex and numbers, so a reader can't put a control code or a formula in it.

use serde_json::{Map, Value};
use tagwire_dynamic::live::Passage;
use tagwire_dynamic::text::hex;
use tagwire_runtime::{Dbm, Rssi, TagRead};

const COLUMNS: [&str; 7] = ["time", "epc", "pc", "rssi", "rssi_unit", "antenna", "frequency_khz"];

#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    Plain,
    Json,
    Csv,
}

impl Form {
    pub fn heading(self, has_changes: bool) -> String {
        let last = if has_changes { ",change\n" } else { "\n" };
        if self == Self::Csv { COLUMNS.join(",") + last } else { String::new() }
    }

    pub fn line(self, time: &str, tag: &TagRead, change: Option<Passage>) -> String {
        let change = change.map(Passage::name);
        let line = match self {
            Self::Plain => plain(time, tag, change),
            Self::Csv => {
                Vec::from_iter(cells(time, tag).map(csv_cell).into_iter().chain(change.map(str::to_owned))).join(",")
            }
            Self::Json => {
                let pairs = COLUMNS.map(str::to_owned).into_iter().zip(cells(time, tag));
                // The CSV keeps the columns that programs count on.
                let more = [
                    ("rssi_dbm", tag.rssi_dbm.map(Dbm::to_f64).into()),
                    ("has_bad_crc", tag.has_bad_crc.then_some(true).into()),
                    ("change", change.into()),
                ];
                let pairs = pairs.chain(more.map(|(key, cell)| (key.to_owned(), cell)));
                Value::from(pairs.filter(|(_, cell)| !cell.is_null()).collect::<Map<_, _>>()).to_string()
            }
        };
        line + "\n"
    }
}

/// One for each of [`COLUMNS`].
fn cells(time: &str, tag: &TagRead) -> [Value; 7] {
    [
        time.into(),
        hex(&tag.epc, "").into(),
        tag.pc.into(),
        tag.rssi.map(Rssi::value).into(),
        matches!(tag.rssi, Some(Rssi::Dbm(_))).then_some("dBm").into(),
        tag.antenna.into(),
        tag.frequency_khz.into(),
    ]
}

fn csv_cell(cell: Value) -> String {
    match cell {
        Value::Null => String::new(),
        Value::String(text) => text,
        number => number.to_string(),
    }
}

/// The RSSI for people: in dBm, if that is known.
pub fn strength(tag: &TagRead) -> Option<String> {
    tag.dbm().map(|dbm| dbm.to_string()).or(tag.rssi.map(|rssi| rssi.to_string()))
}

fn plain(time: &str, tag: &TagRead, change: Option<&str>) -> String {
    let mut parts = vec![time.to_owned(), hex(&tag.epc, "")];
    parts.extend(change.map(str::to_owned));
    parts.extend(strength(tag).map(|rssi| format!("rssi={rssi}")));
    parts.extend(tag.antenna.map(|antenna| format!("antenna={antenna}")));
    parts.extend(tag.frequency_khz.map(|frequency| format!("frequency={frequency} kHz")));
    parts.join("  ")
}

#[cfg(test)]
mod tests {
    use tagwire_runtime::Epc;

    use super::*;

    #[test]
    fn what_the_reader_does_not_give_is_left_out_and_only_dbm_is_called_so() {
        let mut tag = TagRead::new(Epc::new(b"=1\x1B\n").unwrap());
        let lines = |tag: &TagRead| [Form::Plain, Form::Csv, Form::Json].map(|form| form.line("T", tag, None));
        tag.rssi = Some(Rssi::Raw(200));
        assert_eq!(
            lines(&tag),
            ["T  3D311B0A  rssi=200\n", "T,3D311B0A,,200,,,\n", "{\"time\":\"T\",\"epc\":\"3D311B0A\",\"rssi\":200}\n"]
        );
        (tag.pc, tag.rssi, tag.antenna, tag.frequency_khz) = (Some(4096), Some(Rssi::Dbm(-55)), Some(2), Some(865_700));
        let [plain, csv, _] = lines(&tag);
        assert_eq!(plain, "T  3D311B0A  rssi=-55 dBm  antenna=2  frequency=865700 kHz\n");
        assert_eq!(csv, "T,3D311B0A,4096,-55,dBm,2,865700\n");
        tag.has_bad_crc = true;
        assert!(lines(&tag)[2].ends_with(",\"has_bad_crc\":true}\n"));
    }
}
