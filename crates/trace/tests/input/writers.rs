//! Binary files for the tests to read.

use std::io::Write;

use flate2::{Compression, Crc, write::GzEncoder};

pub fn gzip(bytes: impl AsRef<[u8]>) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(bytes.as_ref()).unwrap();
    encoder.finish().unwrap()
}

pub fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}

#[derive(Clone, Copy)]
pub enum Order {
    Little,
    Big,
}

impl Order {
    /// Each number in its count of bytes.
    pub fn pack(self, fields: &[(u64, usize)]) -> Vec<u8> {
        let field = |&(value, length): &(u64, usize)| match self {
            Self::Little => value.to_le_bytes()[..length].to_vec(),
            Self::Big => value.to_be_bytes()[8 - length..].to_vec(),
        };
        fields.iter().flat_map(field).collect()
    }

    /// Each packet is its seconds, fraction, original length and stored bytes.
    pub fn pcap(self, magic: u64, packets: &[(u64, u64, u64, Vec<u8>)]) -> Vec<u8> {
        let mut file = self.pack(&[(magic, 4), (2, 2), (4, 2), (0, 8), (65_535, 4), (1, 4)]);
        for (seconds, fraction, length, data) in packets {
            file.extend(
                self.pack(
                    &[*seconds, *fraction, data.len() as u64, *length].map(|field| (field, 4)),
                ),
            );
            file.extend(vec![0; if magic == 0xa1b2_cd34 { 8 } else { 0 }]);
            file.extend(data);
        }
        file
    }

    pub fn block(self, kind: u64, body: Vec<u8>) -> Vec<u8> {
        let length = self.pack(&[(12 + body.len() as u64, 4)]);
        [self.pack(&[(kind, 4)]), length.clone(), body, length].concat()
    }

    pub fn section(self) -> Vec<u8> {
        self.block(
            0x0a0d_0d0a,
            self.pack(&[(0x1a2b_3c4d, 4), (1, 2), (0, 2), (u64::MAX, 8)]),
        )
    }

    pub fn interface(self, name: &[u8; 4], resolution: u8, offset: i64) -> Vec<u8> {
        let body = [
            self.pack(&[(1, 2), (0, 2), (0, 4), (2, 2), (4, 2)]),
            name.to_vec(),
            self.pack(&[(9, 2), (1, 2), (resolution.into(), 1), (0, 3)]),
            self.pack(&[(14, 2), (8, 2), (offset as u64, 8), (0, 4)]),
        ];
        self.block(1, body.concat())
    }

    pub fn packet(self, interface: u64, ticks: u64, length: u64) -> Vec<u8> {
        self.block(
            6,
            self.pack(&[interface, ticks >> 32, ticks, 0, length].map(|field| (field, 4))),
        )
    }
}

/// An Ethernet frame from MAC address 02:…:02, with a VLAN tag. The addresses' length gives the IP
/// version.
pub fn udp_frame(from: (&[u8], u64), to: (&[u8], u64)) -> Vec<u8> {
    let ip: &[_] = match from.0.len() {
        4 => &[(0x0800, 2), (0x45, 1), (0, 8), (17, 1), (0, 2)],
        _ => &[(0x86dd, 2), (0x60, 1), (0, 5), (17, 1), (64, 1)],
    };
    let link = [vec![4; 6], vec![2; 6], vec![0x81, 0, 0, 7]].concat();
    let ports = Order::Big.pack(&[(from.1, 2), (to.1, 2), (8, 2), (0, 2)]);
    [&link, &Order::Big.pack(ip), from.0, to.0, &ports].concat()
}

/// Each sheet is its name and rows. A cell that starts with `@` is a number in a date's format.
pub fn workbook(sheets: &[(&str, &[&[&str]])], from_1904: bool) -> Vec<u8> {
    const RELATIONSHIPS: &str =
        "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let relation = |id: usize, kind: &str, target: &str| {
        format!(r#"<Relationship Id="r{id}" Type="{RELATIONSHIPS}/{kind}" Target="{target}"/>"#)
    };
    let cell = |text: &&str| match text.strip_prefix('@') {
        Some(days) => format!(r#"<c s="1"><v>{days}</v></c>"#),
        None if text.parse::<f64>().is_ok() => format!("<c><v>{text}</v></c>"),
        None => format!(r#"<c t="inlineStr"><is><t>{text}</t></is></c>"#),
    };
    let (mut files, mut names, mut relations) = (Vec::new(), String::new(), String::new());
    for (id, (name, rows)) in sheets.iter().enumerate() {
        names += &format!(
            r#"<sheet name="{name}" sheetId="{}" r:id="r{id}"/>"#,
            id + 1
        );
        relations += &relation(id, "worksheet", &format!("worksheets/sheet{id}.xml"));
        let row =
            |row: &&[&str]| format!("<row>{}</row>", row.iter().map(cell).collect::<String>());
        let rows: String = rows.iter().map(row).collect();
        let sheet = format!("<worksheet><sheetData>{rows}</sheetData></worksheet>");
        files.push((format!("xl/worksheets/sheet{id}.xml"), sheet));
    }
    let book = format!(
        r#"<workbook xmlns:r="{RELATIONSHIPS}"><workbookPr date1904="{}"/><sheets>{names}</sheets></workbook>"#,
        u8::from(from_1904)
    );
    let styles =
        r#"<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="22"/></cellXfs></styleSheet>"#;
    let root = relation(0, "officeDocument", "xl/workbook.xml");
    files.extend(
        [
            (
                "_rels/.rels",
                format!("<Relationships>{root}</Relationships>"),
            ),
            (
                "xl/_rels/workbook.xml.rels",
                format!("<Relationships>{relations}</Relationships>"),
            ),
            ("xl/workbook.xml", book),
            ("xl/styles.xml", styles.to_owned()),
        ]
        .map(|(name, text)| (name.to_owned(), text)),
    );
    zip(&files)
}

pub fn zip(files: &[(String, String)]) -> Vec<u8> {
    let pack = |fields: &[(u64, usize)]| Order::Little.pack(fields);
    let (mut archive, mut index) = (Vec::new(), Vec::new());
    for (name, text) in files {
        let mut crc = Crc::new();
        crc.update(text.as_bytes());
        let (length, offset) = (text.len() as u64, archive.len() as u64);
        let facts = [
            pack(&[(20, 2), (0, 6), (0x21, 2), (crc.sum().into(), 4)]),
            pack(&[(length, 4), (length, 4), (name.len() as u64, 2), (0, 2)]),
        ]
        .concat();
        let place = pack(&[(0, 2), (0, 8), (offset, 4)]);
        archive.extend([b"PK\x03\x04", &facts[..], name.as_bytes(), text.as_bytes()].concat());
        index.extend([b"PK\x01\x02\x14\0", &facts[..], &place, name.as_bytes()].concat());
    }
    let count = files.len() as u64;
    let end = pack(&[
        (0, 4),
        (count, 2),
        (count, 2),
        (index.len() as u64, 4),
        (archive.len() as u64, 4),
        (0, 2),
    ]);
    [&archive, &index, &b"PK\x05\x06"[..], &end].concat()
}
