//! The currency beside an amount of money: `$12`, `12 €`, `CHF 12`, `12 kr`.

/// Signs that name a currency, alone or after letters as in `R$`.
const SIGNS: &str = "$€£¥₹₩₽₺₪₫₱₦₴฿";
/// Usual codes and abbreviations. Any three letters would let `1.5 MIO` pass as 1.5.
const WORDS: &str = "AED ARS AUD BDT BGN BRL CAD CHF CLP CNY COP CZK DKK EGP EUR GBP HKD HUF IDR ILS \
    INR ISK JPY KES KRW MAD MXN MYR NGN NOK NZD PEN PHP PKR PLN QAR RON RSD RUB SAR SEK SGD THB TRY \
    TWD UAH USD VND ZAR FR FT KČ KR LEI RP RS ZŁ 円";

/// `text` in capitals and without a final point, if it is a currency.
fn currency(text: &str) -> Option<String> {
    let name = text.trim_end_matches('.').to_uppercase();
    let sign = name.trim_start_matches(|c: char| c.is_ascii_uppercase());
    let is_sign = sign.chars().count() == 1 && SIGNS.contains(sign);
    (is_sign || WORDS.split(' ').any(|word| word == name)).then_some(name)
}

/// The currency before or after the number in `text`, and the number with its sign.
pub(super) fn split(text: &str) -> Option<(String, String)> {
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
    let ((name, "") | ("", name)) = (before.trim(), after.trim()) else { return None };
    Some((currency(name)?, format!("{sign}{point}{number}")))
}
