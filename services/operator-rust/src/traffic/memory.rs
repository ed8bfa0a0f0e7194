//! What one slot leaves to the next: a tag, then each station's dB below full power as one byte.

const TAG: &[u8] = b"rust-backoff-1:";

/// Memory is empty in a run's first slot, and is another program's if that had the seat before.
/// Every station then starts at full power.
pub fn read(memory: &[u8], stations: usize) -> Vec<u8> {
    match memory.strip_prefix(TAG) {
        Some(backoff_db) if backoff_db.len() == stations => backoff_db.to_vec(),
        _ => vec![0; stations],
    }
}

pub fn write(backoff_db: &[u8]) -> Vec<u8> {
    [TAG, backoff_db].concat()
}
