//! From bytes on disk to the declarations and rule blocks of each file.

pub mod characters;
pub mod decode;
pub mod files;
mod fragment;
pub mod layout;

pub use fragment::Fragment;
