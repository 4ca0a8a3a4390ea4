//! Messages as bytes. `lsp-server`'s own reader ends at a malformed one, and this one reads on.

use std::io::{self, BufRead, Read, Write};

use lsp_server::{ErrorCode, Message, RequestId};
use serde::Deserialize;
use serde_json::{Value, json};

/// What was sent in place of a message.
#[derive(Debug)]
pub struct Malformed {
    id: Option<RequestId>,
    code: ErrorCode,
    reason: String,
}

/// `None` at the end of the input.
pub fn read(input: &mut impl BufRead) -> Option<Result<Message, Malformed>> {
    let length = content_length(input)?;
    let mut body = Vec::new();
    input.take(length).read_to_end(&mut body).ok().filter(|&read| read as u64 == length)?;
    Some(parse(&body))
}

/// Skips whatever stands before the next header that gives a length.
fn content_length(input: &mut impl BufRead) -> Option<u64> {
    let mut length = None;
    loop {
        let mut line = Vec::new();
        input.read_until(b'\n', &mut line).ok().filter(|&read| read > 0)?;
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        if let Some((_, number)) = line.rsplit_once("content-length:") {
            length = number.trim().parse().ok();
        } else if line.trim().is_empty() && length.is_some() {
            return length;
        }
    }
}

fn parse(body: &[u8]) -> Result<Message, Malformed> {
    let value: Value = serde_json::from_slice(body).map_err(|error| Malformed {
        id: None,
        code: ErrorCode::ParseError,
        reason: error.to_string(),
    })?;
    Message::deserialize(&value).map_err(|_| Malformed {
        id: RequestId::deserialize(&value["id"]).ok(),
        code: ErrorCode::InvalidRequest,
        reason: "this is no request, response or notification".into(),
    })
}

impl Malformed {
    /// By hand, since a `Response` cannot have the id `null`.
    pub fn answer(&self, output: &mut impl Write) -> io::Result<()> {
        let error = json!({"code": self.code as i32, "message": self.reason});
        let body = json!({"jsonrpc": "2.0", "id": self.id, "error": error}).to_string();
        write!(output, "Content-Length: {}\r\n\r\n{body}", body.len())?;
        output.flush()
    }
}
