//! Each kind of spam that a detection is for, beside the honest writing that is most like it.

use super::*;
use crate::BodyFormat::{Html, Markdown, Text, Wikitext};

fn remark(body: &str) -> Post {
    written(Kind::Comment, Text, body)
}

fn titled(title: &str) -> Post {
    let mut post = Post::new("");
    post.title = Some(title.into());
    post
}

#[track_caller]
fn assert_tells_apart(name: &str, make: impl Fn(&str) -> Post, spam: &[&str], honest: &[&str]) {
    let is_hit = |text: &str| found(name, &make(text)).is_some();
    let missed = Vec::from_iter(spam.iter().filter(|text| !is_hit(text)));
    let accused = Vec::from_iter(honest.iter().filter(|text| is_hit(text)));
    assert!(
        missed.is_empty() && accused.is_empty(),
        "{name} missed {missed:#?} and hit {accused:#?}"
    );
}

#[test]
fn styled_words_are_told_from_science_emoji_and_east_asian_writing() {
    let spam = [
        "try 𝓛𝓾𝓬𝓴𝔂 today",
        "try 🅻🆄🅲🅺 today",
        "try ⓛⓤⓒⓚ today",
        "try ＬＵＣＫ today",
        "try LUCK𝟖𝟖 today",
        "try 𝐿𝑈𝐶𝐾88 today",
        "try L\u{332}U\u{332}C\u{332}K\u{332} today",
        "try 𝐋 𝐔 𝐂 𝐊 today",
        "go and try 𝐂𝐀 𝐒𝐈 𝐍𝐎 𝟕𝟕 today",
        "ꜰʀᴇᴇ ᴍᴏɴᴇʏ here",
        "𝐄𝐚𝐫𝐧 𝟓𝟎𝟎 𝐞𝐯𝐞𝐫𝐲 𝐝𝐚𝐲",
        "快来𝐋𝐔𝐂𝐊玩吧",
    ];
    let honest = [
        "so 𝑓(𝑥) = 𝑎𝑥² + 𝑏𝑥 + 𝑐 for 𝑥 ∈ ℝ",
        "the square 𝐴𝐵𝐶𝐷 has the 𝑎𝑟𝑒𝑎 that we want",
        "then 𝐀𝐁𝐂𝐃 = 𝐈 holds",
        "the sets ℕ, ℤ, ℚ, ℝ and ℂ",
        "ℏω is 3 eV at 25 ℃ and 5 Å, and Tᵢⱼₖₗ is a tensor",
        "blood types 🅰️ 🅱️ 🆎 🅾️ and Ⓜ️ ℹ️ ™️ 1️⃣2️⃣3️⃣4️⃣",
        "🇩🇪🇫🇷🇮🇹🇪🇸 👨\u{200d}👩\u{200d}👧",
        "你好，世界！（测试）１２３４？",
        "ＷＩＮＤＯＷＳ１０のパソコンでＮＨＫを見る①②③④",
        "ﾊﾝｶｸｶﾀｶﾅです",
        "it is said [ˈbɪtʰɪŋ] or [ʁɔʏ̯], and glossed go-ᴘᴀꜱᴛ in the grammar",
        "a n\u{336}i\u{336}c\u{336}e\u{336} fine idea",
        "𝓗𝓪𝓹𝓹𝔂 𝓷𝓮𝔀 𝔂𝓮𝓪𝓻",
        "the ﬁrst oﬃce",
    ];
    assert_tells_apart("styled-letters", remark, &spam, &honest);
}

#[test]
fn mixed_scripts_are_told_from_slips_and_technical_words() {
    let spam = [
        "Зapaбoтoк из дома",
        "Рaбота для вcех",
        "Frее mоney",
        "Уοur accοunt is lοcked",
    ];
    let honest = [
        "Запустил Docker на Ubuntu, а PHPшник пишет в Slackе про iPhoneы и SMSки",
        "Опечатка в слове проcто бывает",
        "Вiн пiшов до мiста, i всi радiли",
        "В ХVIII и XХI веках, номер А123BС77",
        "строкаnСледующая строкаnЕщё однаnКонец",
        "NFκB and TNFα at 5 μmol, with ΔxΔp and 10 kΩ",
        "Tシャツを着てiPhoneで撮影, 我用Python写code",
        "Το Linux είναι καλό",
    ];
    assert_tells_apart("mixed-scripts", remark, &spam, &honest);
}

#[test]
fn odd_letters_in_code_are_spared() {
    let markdown = |body: &str| written(Kind::Answer, Markdown, body);
    assert_tells_apart(
        "styled-letters",
        markdown,
        &["why is **𝐛𝐨𝐥𝐝** long"],
        &["why is `𝐛𝐨𝐥𝐝` long"],
    );
    assert_tells_apart(
        "mixed-scripts",
        markdown,
        &["is pаypаl fake"],
        &["is `pаypаl` fake"],
    );
}

#[test]
fn invitations_are_told_from_talk_of_messengers() {
    let html = |body: &str| written(Kind::Comment, Html, body);
    let spam = [
        "join https://t.me/+AbCdEf123",
        "join <a href='https://t.me/joinchat/AbCdEf'>us</a>",
        "write to wa.me/15555550199",
        "join https://chat.whatsapp.com/AbCdEf123",
        "join discord.gg/abcd",
        "join <a href='https://discord.com/invite/abcd'>us</a>",
        "add https://line.me/R/ti/p/@shop",
        "add https://lin.ee/AbCd",
    ];
    let honest = [
        "see https://t.me/somenews/123 and https://t.me/c/123/4",
        "see https://about.me/robert and chat.me/rooms",
        "see https://discord.com/channels/1/2 and <a href='https://telegram.org/faq'>this</a>",
        "use <code>t.me/yourname</code>",
        "https://t.me/+AbCdEf123",
    ];
    assert_tells_apart("messenger-link", html, &spam, &honest);

    let spam = [
        "telegram me at @richquick",
        "Пишите в тг: @richquick",
        "LINE ID: @shop77",
        "加微信：abc12345",
        "카톡 문의: shop77",
        "Viber +1 555 555 0199",
        "واتساب 0555550199",
    ];
    let honest = [
        "Are you on Telegram? @robert is",
        "Telegram has 900000000 users",
        "Telegram 2024-01-15 12 crashes",
        "line id: 12345 is too long",
        "微信 很好用, 微信windows版也行",
    ];
    assert_tells_apart("messenger-contact", remark, &spam, &honest);

    let spam = ["➡️ @richquick", "more 👉👉 https://shop.test/a"];
    let honest = [
        "👉 https://github.com/a/b",
        "Rome ➡️ Paris, @robert",
        "👉 bob@shop.test",
    ];
    assert_tells_apart("pointer-to-contact", remark, &spam, &honest);
}

#[test]
fn praise_is_spared_unless_its_author_is_an_advert() {
    let signed = |author: &str| {
        let (name, url) = author.split_once('|').unwrap();
        let mut post = remark("Great article, thanks for sharing!");
        post.author.name = Some(name.into());
        post.author.url = Some(url.into());
        post
    };
    let spam = [
        "Acme Roofing|acme.test",
        "Ann|http://acme.test/online-casino",
        "garden shed kits|http://acme.test/garden-shed-kits",
    ];
    let honest = [
        "Ann Lee|http://annlee.test/ann-lee",
        "Ann Sloan|http://sloan.test",
        "Ann|https://github.com/ann/crypto",
        "Acme Roofing|",
    ];
    assert_tells_apart("advert-under-flattery", signed, &spam, &honest);
}

#[test]
fn a_honeypot_hits_only_if_something_was_typed() {
    let trapped = |value: &str| {
        let mut post = remark("Hello");
        post.honeypot = Some(value.into());
        post
    };
    assert_tells_apart(
        "honeypot",
        trapped,
        &["x", "true", "1"],
        &["", " \n", "0", "False", "null"],
    );
}

#[test]
fn wiki_markup_is_no_filler_in_any_format() {
    let markup = [
        "{{a|b=|c=|d=|e=|f=|g=|h=|i=}}",
        "{{cn}} {{-}} {{!}} [[A]], [[B]]; [[C]]. ''[[D]]''",
        "|-\n| 1 || – || ? || + || -\n|-\n| 2 || - || - || + || ?",
        "| a = \n| b = \n| c = \n| d = \n| e = ?",
        "{|\n! A !! B !! C\n|-\n| ++ || -- || ??\n|-\n| +/- || (?) || (-)\n|}",
        "{|\n|-\n|0||0||0||0||0||0||0||0\n|-\n|0||0||0||0||0||0||0||1\n|}",
        "===== A =====\n===== B =====",
    ];
    let filler = [
        "mostly-punctuation",
        "overused-character",
        "few-unique-characters",
        "repeating-characters",
    ];
    for format in [Wikitext, Html, Markdown, Text] {
        let edit = |body: &str| written(Kind::Edit, format, body);
        for name in filler {
            assert_tells_apart(name, edit, &[], &markup);
        }
        assert_tells_apart(
            "mostly-punctuation",
            edit,
            &["what ?!?!?!?!?!?!?! {{}}"],
            &[],
        );
    }
}

#[test]
fn versions_builds_dates_and_addresses_are_no_telephone_numbers() {
    let dialled = [
        "808 555 0199",
        "808.555.0199",
        "1.808.555.0199",
        "(808) 555.0199",
        "+91 98765.43210",
    ];
    let others = [
        "120.0.6099.109",
        "10.0.19045.3803",
        "2.23.25.83 2.24",
        "22621.2861.1",
        "5.15.0-1034-2204",
        "2019.3 2020.1",
        "build 2262128610",
        "v2262128610",
        "KB5034441234",
        "2023-12-24 15:30",
        "24/12/2023 15:30",
        "20231224-15",
        "2019 2021 22",
        "203.0.113.195",
        "198.51.100.24/24",
    ];
    let dotted = ["Gmail customer care 8.0.8.5.5.5.0.1.9.9"];
    assert_tells_apart("false-help-desk", titled, &dotted, &[]);
    let problem = |number: &str| titled(&format!("Windows customer support ended for {number}"));
    for name in ["phone-in-title", "false-help-desk"] {
        assert_tells_apart(name, problem, &dialled, &others);
    }
    assert_tells_apart(
        "toll-free-number",
        remark,
        &["1.800.555.0199"],
        &["Java 1.8.8.0_292-1034"],
    );
    assert_tells_apart(
        "messaging-number",
        remark,
        &["WhatsApp 808 555 0199"],
        &["WhatsApp 2023-12-24 15:30"],
    );
}
