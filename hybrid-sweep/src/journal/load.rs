//! Reads what an earlier sweep left in a results file.

use std::io::BufReader;

use super::{Journal, LONGEST_LINE, header, read_line};
use crate::error::Result;
use crate::study::Manifest;

impl Journal {
    pub(super) fn load(&mut self, manifest: &Manifest) -> Result<()> {
        let file = self.file.try_clone().map_err(|error| self.fault("read", error))?;
        let mut reader = BufReader::new(file);
        let mut line = Vec::new();
        for number in 1u64.. {
            let length = read_line(&mut reader, &mut line).map_err(|error| self.fault("read", error))?;
            let is_whole = line.ends_with(b"\n");
            if number == 1 && (is_whole || !self.header.as_bytes().starts_with(&line)) {
                header::check(&line, manifest).map_err(|cause| self.refusal(cause))?;
            }
            if !is_whole && length < LONGEST_LINE {
                break;
            }
            if !is_whole {
                return Err(self.refusal(format_args!("line {number} is damaged: it is too long")));
            }
            if number > 1 && !line.trim_ascii().is_empty() {
                let record = self.admit(&line);
                let record = record.map_err(|cause| self.refusal(format_args!("line {number} is damaged: {cause}")))?;
                self.enter(record, self.end)?;
            }
            self.end += length;
        }
        Ok(())
    }
}
