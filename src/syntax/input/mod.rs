//! From bytes on disk to the declarations and rule blocks of each file.

pub mod alignment;
pub mod characters;
pub mod decode;
pub mod files;
mod fragment;
pub mod layout;
pub mod overlay;

pub use fragment::Fragment;
