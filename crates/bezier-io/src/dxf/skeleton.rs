//! The tables, blocks and objects that CAD programs demand around a new file's entities.

use std::collections::HashSet;
use std::io::{self, Read, Write};
use std::sync::Arc;

use super::names::valid_layer;
use super::tags::TagWriter;
use super::unit_code;
use crate::Frame;
use crate::codec::Body;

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

pub(super) fn assemble(body: &mut Body, frame: Frame, output: &mut dyn Write) -> io::Result<()> {
    let entities = std::mem::take(&mut body.entities);
    let layer_of = |layer: &Option<Arc<str>>| valid_layer(Option::as_deref(layer).unwrap_or("0"));
    let mut seen = HashSet::new();
    let all_layers = ["0".to_owned()]
        .into_iter()
        .chain(entities.iter().map(|(_, layer)| layer_of(layer)));
    let layers: Vec<String> = all_layers
        .filter(|layer| seen.insert(layer.to_uppercase()))
        .collect();

    let mut bytes = Vec::new();
    let writer = &mut TagWriter::for_new_file(&mut bytes);
    // R2000 is read most widely, but UTF-8 came with R2007.
    let version = if layers.iter().all(|layer| layer.is_ascii()) {
        "AC1015"
    } else {
        "AC1021"
    };
    let unit = frame.unit().and_then(unit_code).unwrap_or(0);
    let next_handle = FIRST_HANDLE + layers.len() + entities.len();
    fixed(
        writer,
        &format!(
            "0=SECTION 2=HEADER 9=$ACADVER 1={version} 9=$DWGCODEPAGE 3=ANSI_1252 9=$HANDSEED 5={next_handle:X} 9=$INSUNITS 70={unit} 9=$EXTMIN"
        ),
    );
    let bounds = body.bounds.or_origin();
    writer.point(10, &bounds.low);
    writer.text(9, "$EXTMAX");
    writer.point(10, &bounds.high);
    writer.text(0, "ENDSEC");
    fixed(writer, TABLES_BEFORE_LAYERS);
    writer.integer(70, layers.len());
    let mut handles = FIRST_HANDLE..;
    for (layer, handle) in layers.iter().zip(&mut handles) {
        fixed(
            writer,
            &format!(
                "0=LAYER 5={handle:X} 330=3 100=AcDbSymbolTableRecord 100=AcDbLayerTableRecord"
            ),
        );
        writer.text(2, layer);
        fixed(writer, "70=0 62=7 6=Continuous 370=-3 390=D");
    }
    fixed(writer, AFTER_LAYERS);
    let mut text = body.text()?;
    for ((length, layer), handle) in entities.iter().zip(handles) {
        fixed(
            writer,
            &format!("0=SPLINE 5={handle:X} 330=16 100=AcDbEntity"),
        );
        writer.text(8, &layer_of(layer));
        writer.text(100, "AcDbSpline");
        text.by_ref().take(*length as u64).read_to_end(writer.out)?;
        if writer.out.len() > 1 << 16 {
            output.write_all(writer.out)?;
            writer.out.clear();
        }
    }
    fixed(writer, AFTER_ENTITIES);
    output.write_all(writer.out)
}
