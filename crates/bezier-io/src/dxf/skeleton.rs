//! The tables, blocks and objects that CAD programs demand around a new file's entities.

use std::collections::{HashMap, HashSet};
use std::io::{self, Read, Write};

use super::layers::write_colour;
use super::names::{escaped, renaming, valid_layer};
use super::tags::TagWriter;
use super::{IMPERIAL_UNITS, unit_code};
use crate::codec::{Body, Entity};
use crate::text::without_case;
use crate::{Colour, DxfVersion, Notes};

// Tags are written `code=value`. Handles below 0x100 are the skeleton's own.
const TABLES_BEFORE_LAYERS: &str = "0=SECTION 2=CLASSES 0=ENDSEC 0=SECTION 2=TABLES
    0=TABLE 2=VPORT 5=1 330=0 100=AcDbSymbolTable 70=0 0=ENDTAB
    0=TABLE 2=LTYPE 5=2 330=0 100=AcDbSymbolTable 70=3
    0=LTYPE 5=10 330=2 100=AcDbSymbolTableRecord 100=AcDbLinetypeTableRecord 2=ByBlock 70=0 3= 72=65 73=0 40=0.0
    0=LTYPE 5=11 330=2 100=AcDbSymbolTableRecord 100=AcDbLinetypeTableRecord 2=ByLayer 70=0 3= 72=65 73=0 40=0.0
    0=LTYPE 5=12 330=2 100=AcDbSymbolTableRecord 100=AcDbLinetypeTableRecord 2=Continuous 70=0 3= 72=65 73=0 40=0.0
    0=ENDTAB 0=TABLE 2=LAYER 5=3 330=0 100=AcDbSymbolTable";
const AFTER_LAYERS: &str = "0=ENDTAB
    0=TABLE 2=STYLE 5=4 330=0 100=AcDbSymbolTable 70=1
    0=STYLE 5=13 330=4 100=AcDbSymbolTableRecord 100=AcDbTextStyleTableRecord 2=Standard 70=0
        40=0.0 41=1.0 50=0.0 71=0 42=2.5 3=txt 4= 0=ENDTAB
    0=TABLE 2=VIEW 5=5 330=0 100=AcDbSymbolTable 70=0 0=ENDTAB
    0=TABLE 2=UCS 5=6 330=0 100=AcDbSymbolTable 70=0 0=ENDTAB
    0=TABLE 2=APPID 5=7 330=0 100=AcDbSymbolTable 70=1
    0=APPID 5=14 330=7 100=AcDbSymbolTableRecord 100=AcDbRegAppTableRecord 2=ACAD 70=0 0=ENDTAB
    0=TABLE 2=DIMSTYLE 5=8 330=0 100=AcDbSymbolTable 70=1 100=AcDbDimStyleTable
    0=DIMSTYLE 105=15 330=8 100=AcDbSymbolTableRecord 100=AcDbDimStyleTableRecord 2=Standard 70=0 0=ENDTAB
    0=TABLE 2=BLOCK_RECORD 5=9 330=0 100=AcDbSymbolTable 70=2
    0=BLOCK_RECORD 5=16 330=9 100=AcDbSymbolTableRecord 100=AcDbBlockTableRecord 2=*Model_Space
    0=BLOCK_RECORD 5=17 330=9 100=AcDbSymbolTableRecord 100=AcDbBlockTableRecord 2=*Paper_Space
    0=ENDTAB 0=ENDSEC 0=SECTION 2=BLOCKS
    0=BLOCK 5=18 330=16 100=AcDbEntity 8=0 100=AcDbBlockBegin 2=*Model_Space 70=0 10=0.0 20=0.0 30=0.0 3=*Model_Space 1=
    0=ENDBLK 5=19 330=16 100=AcDbEntity 8=0 100=AcDbBlockEnd
    0=BLOCK 5=1A 330=17 100=AcDbEntity 67=1 8=0 100=AcDbBlockBegin 2=*Paper_Space 70=0 10=0.0 20=0.0 30=0.0 3=*Paper_Space 1=
    0=ENDBLK 5=1B 330=17 100=AcDbEntity 67=1 8=0 100=AcDbBlockEnd
    0=ENDSEC 0=SECTION 2=ENTITIES";
const AFTER_ENTITIES: &str = "0=ENDSEC 0=SECTION 2=OBJECTS
    0=DICTIONARY 5=A 330=0 100=AcDbDictionary 281=1 3=ACAD_GROUP 350=B 3=ACAD_PLOTSTYLENAME 350=C
    0=DICTIONARY 5=B 330=A 100=AcDbDictionary 281=1
    0=ACDBDICTIONARYWDFLT 5=C 330=A 100=AcDbDictionary 281=1 3=Normal 350=D 100=AcDbDictionaryWithDefault 340=D
    0=ACDBPLACEHOLDER 5=D 330=C
    0=ENDSEC 0=EOF";
const R12_BEFORE_LAYERS: &str = "0=SECTION 2=TABLES
    0=TABLE 2=LTYPE 70=1 0=LTYPE 2=CONTINUOUS 70=0 3= 72=65 73=0 40=0.0 0=ENDTAB 0=TABLE 2=LAYER";
const R12_AFTER_LAYERS: &str = "0=ENDTAB 0=ENDSEC 0=SECTION 2=BLOCKS 0=ENDSEC 0=SECTION 2=ENTITIES";
const R12_AFTER_ENTITIES: &str = "0=ENDSEC 0=EOF";
const MODEL_SPACE: usize = 0x16;
const FIRST_HANDLE: usize = 0x100;

fn fixed(writer: &mut TagWriter<'_>, tags: &str) {
    for (code, value) in tags
        .split_ascii_whitespace()
        .filter_map(|tag| tag.split_once('='))
    {
        writer.text(
            code.parse()
                .expect("the skeleton's group codes are numbers"),
            value,
        );
    }
}

/// The layers of a new file.
struct Table<'a> {
    /// Each one's name in the file and its colour, which is that of its first entity's layer.
    rows: Vec<(String, Colour)>,
    row_of_name: HashMap<&'a str, usize>,
}

fn layer_of(entity: &Entity) -> &str {
    entity.pen.layer.as_deref().unwrap_or("0")
}

impl<'a> Table<'a> {
    /// Names that differ by more than case stay different, also where they have to be changed. Some
    /// receivers take `ß` for `SS`, so no two written names are equal in that sense either.
    fn new(entities: &'a [Entity], version: Option<DxfVersion>, notes: &mut Notes) -> Self {
        let is_r12 = version == Some(DxfVersion::R12);
        let mut seen = HashSet::new();
        let mut owners = HashMap::from([("0".to_owned(), "0".to_owned())]);
        for name in entities.iter().map(layer_of) {
            if seen.insert(name) && valid_layer(name, version) == name {
                owners
                    .entry(name.to_uppercase())
                    .or_insert_with(|| without_case(name));
            }
        }
        let colour_of_0 = entities
            .iter()
            .find(|entity| layer_of(entity) == "0")
            .map(|entity| entity.pen.layer_colour);
        let mut rows = vec![("0".to_owned(), colour_of_0.unwrap_or_default())];
        let mut row_of_upper_name = HashMap::from([("0".to_owned(), 0), (String::new(), 0)]);
        let mut row_of_name = HashMap::new();
        for entity in entities {
            let name = layer_of(entity);
            let new_row = || {
                let mut written = valid_layer(name, version);
                let stem: String = written
                    .chars()
                    .take(if is_r12 { 20 } else { 240 })
                    .collect();
                let own = without_case(name);
                let mut number = rows.len();
                while *owners
                    .entry(written.to_uppercase())
                    .or_insert_with(|| own.clone())
                    != own
                {
                    written = format!("{stem}-{number}");
                    number += 1;
                }
                if written != name {
                    notes.say(renaming(name));
                }
                rows.push((written, entity.pen.layer_colour));
                rows.len() - 1
            };
            row_of_name.entry(name).or_insert_with(|| {
                *row_of_upper_name
                    .entry(without_case(name))
                    .or_insert_with(new_row)
            });
        }
        Self { rows, row_of_name }
    }
}

pub(super) fn assemble(body: &mut Body, output: &mut dyn Write) -> io::Result<()> {
    let settings = &body.settings;
    let entities = std::mem::take(&mut body.entities);
    let is_r12 = settings.options.is_r12();
    let mut table = Table::new(&entities, settings.options.dxf_version, &mut body.notes);
    // R2000 is read most widely, but UTF-8 came with R2007.
    let version = match settings.options.dxf_version {
        Some(DxfVersion::R12) => "AC1009",
        None if table.rows.iter().any(|(name, _)| !name.is_ascii()) => "AC1021",
        _ => "AC1015",
    };
    if settings.options.dxf_version.is_some() {
        table
            .rows
            .iter_mut()
            .for_each(|(name, _)| *name = escaped(name));
    }
    let [before_layers, after_layers, after_entities] = match is_r12 {
        true => [R12_BEFORE_LAYERS, R12_AFTER_LAYERS, R12_AFTER_ENTITIES],
        false => [TABLES_BEFORE_LAYERS, AFTER_LAYERS, AFTER_ENTITIES],
    };

    let mut bytes = Vec::new();
    let writer = &mut TagWriter::for_new_file(&mut bytes);
    fixed(
        writer,
        &format!("0=SECTION 2=HEADER 9=$ACADVER 1={version} 9=$DWGCODEPAGE 3=ANSI_1252"),
    );
    if !is_r12 {
        fixed(
            writer,
            &format!(
                "9=$HANDSEED 5={:X}",
                FIRST_HANDLE + table.rows.len() + entities.len()
            ),
        );
    }
    let unit = settings.frame.unit().and_then(unit_code).unwrap_or(0);
    fixed(writer, &format!("9=$INSUNITS 70={unit}"));
    // Inkscape reads this alone, and takes a file without it for inches.
    if unit != 0 {
        let is_metric = u8::from(!IMPERIAL_UNITS.contains(&unit));
        fixed(writer, &format!("9=$MEASUREMENT 70={is_metric}"));
    }
    writer.text(9, "$EXTMIN");
    let bounds = body.bounds.or_origin();
    writer.point(10, &bounds.low);
    writer.text(9, "$EXTMAX");
    writer.point(10, &bounds.high);
    writer.text(0, "ENDSEC");
    fixed(writer, before_layers);
    writer.integer(70, table.rows.len());
    let mut handles = FIRST_HANDLE..;
    for ((name, colour), handle) in table.rows.iter().zip(&mut handles) {
        writer.text(0, "LAYER");
        if !is_r12 {
            fixed(
                writer,
                &format!("5={handle:X} 330=3 100=AcDbSymbolTableRecord 100=AcDbLayerTableRecord"),
            );
        }
        writer.text(2, name);
        writer.integer(70, 0);
        write_colour(writer, *colour, !is_r12);
        fixed(
            writer,
            if is_r12 {
                "6=CONTINUOUS"
            } else {
                "6=Continuous 370=-3 390=D"
            },
        );
    }
    fixed(writer, after_layers);
    let mut text = body.text()?;
    let mut whole = MODEL_SPACE;
    for (entity, handle) in entities.iter().zip(handles) {
        let is_part = matches!(entity.kind, "VERTEX" | "SEQEND");
        let owner = if is_part { whole } else { MODEL_SPACE };
        writer.text(0, entity.kind);
        if !is_r12 {
            fixed(
                writer,
                &format!("5={handle:X} 330={owner:X} 100=AcDbEntity"),
            );
        }
        let (layer, layer_colour) = &table.rows[table.row_of_name[layer_of(entity)]];
        writer.text(8, layer);
        if !is_part {
            whole = handle;
            if entity.pen.colour != *layer_colour {
                write_colour(writer, entity.pen.colour, !is_r12);
            }
        }
        text.by_ref()
            .take(entity.length as u64)
            .read_to_end(writer.out)?;
        if writer.out.len() > 1 << 16 {
            output.write_all(writer.out)?;
            writer.out.clear();
        }
    }
    fixed(writer, after_entities);
    output.write_all(writer.out)
}
