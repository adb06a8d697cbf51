//! The files that are open in the editor, and the programs that they are part of.

use std::collections::BTreeMap;
use std::io;
use std::sync::Arc;

use nucleus_axioms::Options;
use nucleus_compiler::{TokenKind, Unit, tokens};
use nucleus_prove::Report;
use nucleus_text::Diagnostic;

use crate::address::Address;
use crate::program::{File, Program, Texts};
use crate::settings::Disk;
use crate::text::{Encoding, Text};

pub struct Workspace<'a> {
    disk: &'a dyn Disk,
    pub options: Options,
    pub encoding: Encoding,
    documents: BTreeMap<Address, Document>,
    /// By the address of the program's own file.
    programs: BTreeMap<Address, Entry>,
    is_stale: bool,
}

pub struct Document {
    pub text: Arc<Text>,
    pub version: i32,
}

/// A program with what is known of its proof.
pub struct Entry {
    pub program: Arc<Program>,
    pub awaits_proof: bool,
    /// What the proof has found wrong so far.
    pub findings: Vec<Diagnostic>,
    pub report: Option<Report>,
}

/// One file, as a part of one program.
#[derive(Clone, Copy)]
pub struct View<'a> {
    pub program: &'a Program,
    pub file: &'a File,
    pub report: Option<&'a Report>,
}

impl<'a> Workspace<'a> {
    pub fn new(disk: &'a dyn Disk, options: Options) -> Workspace<'a> {
        Workspace {
            disk,
            options,
            encoding: Encoding::default(),
            documents: BTreeMap::new(),
            programs: BTreeMap::new(),
            is_stale: false,
        }
    }

    pub fn document(&self, address: &Address) -> Option<&Document> {
        self.documents.get(address)
    }

    /// With its address as the editor spells it.
    pub fn open_document(&self, address: &Address) -> Option<(&Address, &Document)> {
        self.documents.get_key_value(address)
    }

    pub fn set_document(&mut self, address: Address, document: Document) {
        self.documents.insert(address, document);
        self.is_stale = true;
    }

    pub fn close(&mut self, address: &Address) {
        self.documents.remove(address);
        self.is_stale = true;
    }

    pub fn disk_has_changed(&mut self) {
        self.is_stale = true;
    }

    pub fn entries(&self) -> impl Iterator<Item = &Entry> {
        self.programs.values()
    }

    /// None if the program has been edited or closed since.
    pub fn entry_of(&mut self, program: &Arc<Program>) -> Option<&mut Entry> {
        let entry = self.programs.get_mut(&program.own_file().address)?;
        Arc::ptr_eq(&entry.program, program).then_some(entry)
    }

    /// The program whose own file this is.
    pub fn entry_at(&self, address: &Address) -> Option<&Entry> {
        self.programs.get(address)
    }

    pub fn view(&self, address: &Address) -> Option<View<'_>> {
        self.entry_at(address).into_iter().chain(self.entries()).find_map(|entry| {
            let file = entry.program.file(address)?;
            Some(View { program: &entry.program, file, report: entry.report.as_ref() })
        })
    }

    /// Compiles what the edits since the last call may have changed, and says if there were any.
    ///
    /// A file with a START is a program. Any other is compiled within a program that includes it,
    /// since it may use that program's names, and alone only if there is none.
    pub fn refresh(&mut self) -> bool {
        if !std::mem::take(&mut self.is_stale) {
            return false;
        }
        let mut former = std::mem::take(&mut self.programs);
        let (programs, units): (Vec<_>, Vec<_>) =
            self.documents.keys().cloned().partition(|each| has_start(&self.documents[each].text));
        for address in programs {
            self.add(&address, &mut former);
        }
        for unit in units {
            if self.view(&unit).is_none()
                && let Some(includer) = self.includer(&unit, &former)
            {
                self.add(&includer, &mut former);
            }
            if self.view(&unit).is_none() {
                self.add(&unit, &mut former);
            }
        }
        true
    }

    /// Keeps the former entry, with its proof, if the program is still the same.
    fn add(&mut self, address: &Address, former: &mut BTreeMap<Address, Entry>) {
        let entry = match former.remove(address) {
            Some(entry) if self.is_surely_current(&entry.program) => Some(entry),
            former => self.compile(address).map(|program| match former {
                Some(entry) if entry.program.is_same(&program) => entry,
                _ => Entry::new(program),
            }),
        };
        self.programs.extend(entry.map(|entry| (address.clone(), entry)));
    }

    /// Without units, a program depends on nothing but its text.
    fn is_surely_current(&self, program: &Program) -> bool {
        let own = program.own_file();
        let is_unedited = |document: &Document| Arc::ptr_eq(&document.text, &own.text);
        program.files.len() == 1
            && program.errors.is_empty()
            && self.document(&own.address).is_some_and(is_unedited)
    }

    /// The folder is searched only when the unit is opened, and not at every edit.
    fn includer(&self, unit: &Address, former: &BTreeMap<Address, Entry>) -> Option<Address> {
        match former.iter().find(|(_, entry)| entry.program.file(unit).is_some()) {
            Some((address, _)) => Some(address.clone()),
            None => (self.includers(unit).find(|each| has_start(&each.own_file().text)))
                .map(|program| program.own_file().address.clone()),
        }
    }

    /// The files of its folder that include this one, open or not.
    pub fn includers(&self, unit: &Address) -> impl Iterator<Item = Program> {
        let may_include = |address: &Address| {
            let text = self.text(address).ok().flatten();
            text.is_some_and(|text| text.plain().to_ascii_uppercase().contains("INCLUDE"))
        };
        let others = self.neighbours(unit).into_iter().filter(may_include);
        others.filter_map(|each| self.compile(&each)).filter(|each| each.file(unit).is_some())
    }

    /// The other Nucleus files of a file's folder, saved or not.
    pub fn neighbours(&self, address: &Address) -> Vec<Address> {
        let path = address.path().unwrap_or_default();
        let saved = path.parent().map(|folder| self.disk.list(folder)).unwrap_or_default();
        let open = self.documents.keys().map(Address::file_name);
        let names = saved.iter().map(String::as_str).chain(open).filter(|it| it.ends_with(".nuc"));
        let mut found: Vec<_> = names.filter_map(|name| address.beside(name)).collect();
        found.retain(|each| each != address && self.text(each).is_ok_and(|text| text.is_some()));
        found.sort();
        found.dedup();
        found
    }

    fn compile(&self, address: &Address) -> Option<Program> {
        Program::compile(address, self, &self.options)
    }
}

impl Texts for Workspace<'_> {
    fn text(&self, address: &Address) -> io::Result<Option<Arc<Text>>> {
        if let Some(document) = self.document(address) {
            return Ok(Some(document.text.clone()));
        }
        let Some(path) = address.path() else { return Ok(None) };
        Ok(self.disk.read(&path)?.map(|text| Arc::new(Text::new(text, self.encoding))))
    }

    fn standard_unit(&self, unit: &Unit) -> (Address, Arc<Text>) {
        let file_name = format!("{}.nuc", unit.name);
        let path = self.disk.standard_unit(&file_name, &unit.text);
        let address = path.and_then(|path| Address::of_path(&path));
        let text = Arc::new(Text::new(unit.text.to_string(), self.encoding));
        (address.unwrap_or_else(|| Address::of_no_file(&file_name)), text)
    }
}

impl Entry {
    fn new(program: Program) -> Entry {
        let awaits_proof = program.errors.is_empty();
        Entry { program: Arc::new(program), awaits_proof, findings: Vec::new(), report: None }
    }
}

fn has_start(text: &Text) -> bool {
    tokens(text.plain()).iter().any(|token| token.kind == TokenKind::Start)
}
