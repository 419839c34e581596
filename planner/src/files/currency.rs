//! The currency beside an amount of money: `$12`, `12 €`, `CHF 12`, `12 kr`.

/// Signs that name a currency, alone or after letters as in `R$`.
const SIGNS: &str = "$€£¥₹₩₽₺₪₫₱₦₴฿";
/// Currencies that are written as words other than a code of three capitals.
const WORDS: [&str; 9] = ["kr", "zł", "kč", "ft", "fr", "rs", "rp", "lei", "円"];

fn is_currency(text: &str) -> bool {
    let sign = text.trim_start_matches(|c: char| c.is_ascii_uppercase());
    sign.chars().count() == 1 && SIGNS.contains(sign)
        || text.len() == 3 && sign.is_empty()
        || WORDS.contains(&&*text.trim_end_matches('.').to_lowercase())
}

/// The currency before or after the number in `text`, and the number with its sign.
pub(super) fn split(text: &str) -> Option<(&str, String)> {
    let is_numeric = |c: char| c.is_numeric() || "+-−".contains(c);
    let unsigned = text.trim_start_matches(['+', '-', '−']);
    let sign = &text[..text.len() - unsigned.len()];
    let (before, rest) = unsigned.split_at(unsigned.find(is_numeric)?);
    let (number, after) = rest.split_at(rest.trim_end_matches(|c: char| !c.is_numeric()).len());
    // In `$.50` the point belongs to the number, and in `kr.50` to the word.
    let (before, point) = match before.strip_suffix('.') {
        Some(bare) if !bare.ends_with(char::is_alphabetic) => (bare, "."),
        _ => (before, ""),
    };
    let ((currency, "") | ("", currency)) = (before.trim(), after.trim()) else { return None };
    is_currency(currency).then(|| (currency, format!("{sign}{point}{number}")))
}
