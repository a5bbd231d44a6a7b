//! Who may read a file that we write. Nobody gains access by it: not to the file that it replaces, nor to its inputs.

use std::fs::{File, OpenOptions};
use std::io;
use std::path::Path;

#[cfg(unix)]
use std::os::unix::fs::{MetadataExt, OpenOptionsExt, PermissionsExt, fchown};

#[cfg(unix)]
const GROUP_BITS: u32 = 0o070;

/// For a new file, which is no more readable than any of its inputs, as with `cp`. Its owner can always replace it.
#[cfg(unix)]
pub fn as_private_as(options: &mut OpenOptions, inputs: &[&Path]) {
    let mode_of = |input: &&Path| {
        let mode = input.metadata().ok().filter(|metadata| metadata.is_file())?.mode();
        // Under an ACL, the group's bits are the most that any named user has.
        Some(if acl::read(input).is_some() { mode & !GROUP_BITS } else { mode })
    };
    options.mode(inputs.iter().filter_map(mode_of).fold(0o666, |all, mode| all & mode) | 0o600);
}

/// For a file that is to get its access from [`inherit`]. Whoever could open it until then could read it for good.
#[cfg(unix)]
pub fn only_for_owner(options: &mut OpenOptions) {
    options.mode(0o600);
}

/// Gives a file the owner, group, mode and ACL of the one that it is to replace.
#[cfg(unix)]
pub fn inherit(file: &File, old_path: &Path) -> io::Result<()> {
    let old = old_path.metadata()?;
    // Only root can give a file away, but anyone can choose among their own groups.
    let has_group = fchown(file, Some(old.uid()), Some(old.gid()))
        .or_else(|_| fchown(file, None, Some(old.gid())))
        .is_ok();
    let has_acl = acl::write(file, acl::read(old_path).filter(|_| has_group).as_deref());

    // What was meant for another group, or for named users, must not go to this group.
    let mode = if has_group && has_acl {
        old.mode()
    } else {
        old.mode() & (!GROUP_BITS | old.mode() << 3)
    };
    file.set_permissions(PermissionsExt::from_mode(mode))
}

#[cfg(not(unix))]
pub fn as_private_as(_: &mut OpenOptions, _: &[&Path]) {}

#[cfg(not(unix))]
pub fn only_for_owner(_: &mut OpenOptions) {}

#[cfg(not(unix))]
pub fn inherit(file: &File, old_path: &Path) -> io::Result<()> {
    file.set_permissions(old_path.metadata()?.permissions())
}

#[cfg(target_os = "linux")]
mod acl {
    use rustix::fs::{XattrFlags, fremovexattr, fsetxattr, getxattr};

    const NAME: &str = "system.posix_acl_access";
    /// The most that Linux keeps in one attribute.
    const LONGEST: usize = 64 << 10;

    pub fn read(path: &std::path::Path) -> Option<Vec<u8>> {
        let mut acl = vec![0; LONGEST];
        let len = getxattr(path, NAME, &mut acl[..]).ok()?;
        Some(acl[..len].to_vec())
    }

    /// `None` takes away the one that a new file has from its folder. Returns whether the file now has what it should.
    pub fn write(file: &std::fs::File, acl: Option<&[u8]>) -> bool {
        match acl {
            Some(acl) => fsetxattr(file, NAME, acl, XattrFlags::empty()).is_ok(),
            None => {
                // It fails where there is none.
                let _ = fremovexattr(file, NAME);
                true
            }
        }
    }
}

/// Elsewhere, the mode does not stand for an ACL.
#[cfg(all(unix, not(target_os = "linux")))]
mod acl {
    pub fn read(_: &std::path::Path) -> Option<Vec<u8>> {
        None
    }

    pub fn write(_: &std::fs::File, _: Option<&[u8]>) -> bool {
        true
    }
}
