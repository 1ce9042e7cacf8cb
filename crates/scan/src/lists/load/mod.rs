//! Finds the lists that a user means by some files and folders.
//!
//! A list that is silently left out lets spam through. So a source that cannot be loaded is an
//! error, and a visible file in a folder that is not taken for a list gets a warning.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{fs, io};

use super::{Format, List, ListFile, LoadError, NamedLists, Problem, Source, error_page, file};

/// What [`load`] found.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Loaded {
    /// The lists, in the order of their sources, and by file name within a folder.
    pub lists: Vec<List>,
    /// What the lists and the `NAME.list` files that serve them were read from.
    #[doc(hidden)]
    pub files: Vec<ListFile>,
    /// The lines and files that were skipped, and the encodings and formats that were guessed.
    pub warnings: Vec<Problem>,
}

/// Reads the lists of `sources`. A file that is named more than once is loaded once.
///
/// A folder means the lists directly in it; hidden files are ignored, and anything else is skipped
/// with a warning. A `NAME.list` serves the lists beside it or, if it is a source itself, all lists.
/// A file that is a source itself can be told by its content too, and a warning then says as what.
pub fn load(sources: &[Source]) -> Result<Loaded, LoadError> {
    let mut loader = Loader::default();
    let (named, others): (Vec<_>, Vec<_>) = sources
        .iter()
        .partition(|source| source.format.is_none() && named_list_name(&source.path).is_some());
    // These come first, since they serve every list.
    for Source { path, .. } in &named {
        add_named_list(&mut loader.named_everywhere, path, &mut loader.loaded)
            .map_err(LoadError::BadList)?;
    }
    for source in others {
        loader.source(source)?;
    }
    loader.warn_of_skipped_files();
    for Source { path, .. } in named {
        loader.warn_if_block_list(path);
    }
    Ok(loader.loaded)
}

/// A file in a folder whose name is not that of a list.
struct Skipped {
    identity: PathBuf,
    warning: Problem,
}

#[derive(Default)]
struct Loader {
    loaded: Loaded,
    /// By identity. One file may well serve as two formats, such as keywords and user names.
    seen_files: HashSet<(PathBuf, Format)>,
    seen_folders: HashSet<PathBuf>,
    skipped: Vec<Skipped>,
    named_everywhere: NamedLists,
    named_by_folder: HashMap<PathBuf, Arc<NamedLists>>,
}

impl Loader {
    fn source(&mut self, Source { path, format }: &Source) -> Result<(), LoadError> {
        let metadata = fs::metadata(path).map_err(|error| match error.kind() {
            io::ErrorKind::NotFound if format.is_none() && looks_like_format_and_path(path) => {
                LoadError::UnknownFormat(path.clone())
            }
            _ => LoadError::BadPath {
                path: path.clone(),
                error,
            },
        })?;
        let name = file_name(path);
        match (metadata.is_dir(), *format) {
            (true, None) => self.folder(path),
            (true, Some(_)) => Err(LoadError::FormatOfFolder(path.clone())),
            (false, format) => match format.or(Format::of_file(&name)) {
                Some(format) => self.list(path, format),
                None => self.unnamed_list(path),
            },
        }
    }

    fn folder(&mut self, folder: &Path) -> Result<(), LoadError> {
        if !self.seen_folders.insert(identity(folder)) {
            return Ok(());
        }
        let mut lists = 0;
        for path in visible_paths(folder)? {
            let name = file_name(&path);
            if path.is_dir() {
                self.warn(
                    &path,
                    "skipped, as folders inside a folder are not searched",
                );
            } else if let Some(format) = Format::of_file(&name) {
                self.list(&path, format)?;
                lists += 1;
            } else if named_list_name(&path).is_none() {
                let cause = "skipped, as its name is not that of a list; FORMAT=PATH loads it";
                self.skipped.push(Skipped {
                    identity: identity(&path),
                    warning: Problem::new(path.display(), None, cause),
                });
            }
        }
        if lists == 0 {
            return Err(LoadError::NoLists(folder.into()));
        }
        Ok(())
    }

    fn list(&mut self, path: &Path, format: Format) -> Result<(), LoadError> {
        if !self.seen_files.insert((identity(path), format)) {
            return Ok(());
        }
        let bytes = file::bytes_at(path).map_err(LoadError::BadList)?;
        self.add_list(path, format, bytes)
    }

    /// It is read only once, as it may be a pipe.
    fn unnamed_list(&mut self, path: &Path) -> Result<(), LoadError> {
        let bytes = file::bytes_at(path).map_err(LoadError::BadList)?;
        let format = Format::of_content(&file_name(path), &bytes)
            .map_err(|likeliest| refusal_of_unnamed(path, &bytes, likeliest))?;
        if !self.seen_files.insert((identity(path), format)) {
            return Ok(());
        }
        self.warn(path, &format.recognition_note());
        self.add_list(path, format, bytes)
    }

    fn add_list(&mut self, path: &Path, format: Format, bytes: Vec<u8>) -> Result<(), LoadError> {
        let (file, entries) = file::read(path, bytes, Some(format), &mut self.loaded.warnings)
            .map_err(LoadError::BadList)?;
        self.loaded.files.push(file);
        let mut list = List::new(
            &path.display().to_string(),
            &file_name(path),
            format,
            entries,
        );
        list.set_named_lists(self.named_lists_beside(path));
        self.loaded.lists.push(list);
        Ok(())
    }

    /// Trouble here is only a warning: the files may be strangers, and an entry that needs one is refused.
    fn named_lists_beside(&mut self, list: &Path) -> Arc<NamedLists> {
        let folder = list
            .parent()
            .filter(|parent| *parent != Path::new(""))
            .unwrap_or(Path::new("."));
        let loaded = &mut self.loaded;
        let named = self
            .named_by_folder
            .entry(identity(folder))
            .or_insert_with(|| {
                let mut named = self.named_everywhere.clone();
                for path in visible_paths(folder).unwrap_or_default() {
                    if let Err(refusal) = add_named_list(&mut named, &path, loaded) {
                        loaded.warnings.push(refusal);
                    }
                }
                Arc::new(named)
            });
        Arc::clone(named)
    }

    /// This comes last, since a later `FORMAT=PATH` may load what a folder skipped.
    fn warn_of_skipped_files(&mut self) {
        let was_loaded = |path: &PathBuf| self.seen_files.iter().any(|(seen, _)| seen == path);
        for Skipped { identity, warning } in self.skipped.drain(..) {
            if !was_loaded(&identity) {
                self.loaded.warnings.push(warning);
            }
        }
    }

    /// Pi-hole, for one, calls its lists `NAME.list`.
    fn warn_if_block_list(&mut self, path: &Path) {
        let name = file_name(path);
        let file = self.loaded.files.iter().find(|file| file.name == name);
        if let Some(Ok(format)) = file.map(|file| Format::of_content(&name, &file.bytes)) {
            let cause = format!(
                "read as a named list, whose words block nothing by themselves; to block them, give it as {format}=PATH"
            );
            self.warn(path, &cause);
        }
    }

    fn warn(&mut self, path: &Path, cause: &str) {
        self.loaded
            .warnings
            .push(Problem::new(path.display(), None, cause));
    }
}

fn refusal_of_unnamed(path: &Path, bytes: &[u8], likeliest: Vec<Format>) -> LoadError {
    // What is no list at all would not load under any name.
    if let Some(cause) = error_page::cause_or_unreadable(bytes) {
        return LoadError::BadList(Problem::new(path.display(), None, cause));
    }
    let path = path.into();
    if likeliest.is_empty() {
        LoadError::UnknownFile(path)
    } else {
        LoadError::DoubtfulFile { path, likeliest }
    }
}

/// Adds the words of `path` to `named`, if it is a `NAME.list`.
fn add_named_list(named: &mut NamedLists, path: &Path, loaded: &mut Loaded) -> Result<(), Problem> {
    if let Some(name) = named_list_name(path) {
        let bytes = file::bytes_at(path)?;
        let (file, entries) = file::read(path, bytes, None, &mut loaded.warnings)?;
        loaded.files.push(file);
        let words = entries.into_iter().map(|entry| entry.text).collect();
        named.insert(name.into(), words);
    }
    Ok(())
}

fn named_list_name(path: &Path) -> Option<&str> {
    let is_named_list = path.extension()?.eq_ignore_ascii_case("list") && path.is_file();
    path.file_stem()?.to_str().filter(|_| is_named_list)
}

fn looks_like_format_and_path(path: &Path) -> bool {
    path.to_string_lossy()
        .split_once('=')
        .is_some_and(|(name, _)| !name.contains(['/', '\\']))
}

/// What is in `folder`, sorted, less what is hidden.
fn visible_paths(folder: &Path) -> Result<Vec<PathBuf>, LoadError> {
    let mut paths: Vec<_> = fs::read_dir(folder)
        .and_then(|items| items.map(|item| Ok(item?.path())).collect())
        .map_err(|error| LoadError::BadPath {
            path: folder.into(),
            error,
        })?;
    paths.retain(|path| !file_name(path).starts_with('.'));
    paths.sort();
    Ok(paths)
}

fn file_name(path: &Path) -> String {
    path.file_name()
        .unwrap_or_default()
        .to_string_lossy()
        .into_owned()
}

/// The same for every path to one file. A pipe has no such path, and stands for itself.
fn identity(path: &Path) -> PathBuf {
    fs::canonicalize(path).unwrap_or_else(|_| path.into())
}

#[cfg(test)]
mod tests;
