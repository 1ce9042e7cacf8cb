//! A hit and a near miss for every detection.

use super::*;

/// Makes a post with the given text in one of its fields.
type Make = fn(&str) -> Post;

fn title(text: &str) -> Post {
    let mut post = question("");
    post.title = Some(text.into());
    post
}

fn question(body: &str) -> Post {
    written(Kind::Question, BodyFormat::Html, body)
}

fn answer(body: &str) -> Post {
    written(Kind::Answer, BodyFormat::Html, body)
}

fn author(name: &str) -> Post {
    let mut post = answer("");
    post.author.name = Some(name.into());
    post
}

fn by_acme_tools(body: &str) -> Post {
    let mut post = author("Acme Tools");
    post.body = body.into();
    post
}

fn about_garden_sheds(body: &str) -> Post {
    let mut post = title("Fine garden sheds");
    post.body = body.into();
    post
}

fn comment(body: &str) -> Post {
    written(Kind::Comment, BodyFormat::Html, body)
}

fn by_a_lender(body: &str) -> Post {
    let mut post = with_a_url("Acme Loans");
    post.body = body.into();
    post
}

fn with_a_url(name: &str) -> Post {
    let mut post = comment("");
    post.author.name = Some(name.into());
    post.author.url = Some("http://acme.test".into());
    post
}

fn honeypot(value: &str) -> Post {
    let mut post = comment("");
    post.honeypot = Some(value.into());
    post
}

fn padded(body: &str) -> Post {
    question(&body.replace('…', &" Some more words.".repeat(20)))
}

/// The name, a text that is hit with `«»` around the span, and a text that is not.
#[rustfmt::skip]
const CASES: &[(&str, Make, &str, &str)] = &[
    ("few-unique-characters", answer, "<p>«asdf asdf asdf asdf asdf asdf asdf»</p>", "<p>asdf asdf asdf</p>"),
    ("repeating-characters", answer, "no «éééééééééééé»", "<pre>xxxxxxxxxxxx</pre> 1000000000000"),
    ("repeating-words", answer, "so «spam, Spam spam spam spam»!", "spam spam spam spam and spam"),
    ("no-whitespace", title, "«abcdefghij0123456789»", "abcdefghij 0123456789"),
    ("mostly-punctuation", answer, "«what ?!?!?!?!?!?!?!»", r"so $\{(a)^{[b]}\}=\{\}$"),
    ("overused-character", answer, "«жaжbжcжdжeжfжgжhж»", "wow"),
    ("random-last-word", answer, "<p>Help me.</p><p>«xkqzjvw7q»</p>", "<p>Help me.</p><p>Interesting</p>"),
    ("styled-letters", comment, "Play at «𝐋𝐔𝐂𝐊𝟕𝟕» now", "Let 𝐯 be in ℝ"),
    ("mixed-scripts", comment, "Buy «chеаp» wаtches", "Поставил Linuxе"),
    ("mostly-images", answer, "<p>«<img src='//a.test/picture.png'>»</p>", "<p>Here is how it looks: <img src=a.png></p>"),
    ("any-image", answer, "See «<img src=a.png>»", "See <code><img src=a.png></code>"),
    ("mostly-non-latin", answer, "«مرحبا بالعالم ok»", "Привет, café, π"),
    ("korean-title", title, "A «안녕하세요» b", "What is 안녕?"),
    ("chinese-title", title, "A «你好世界» b", "What is 你好?"),
    ("hindi-title", title, "A «नमस्ते»", "Namaste"),
    ("english-text", answer, "«Hello there»", "Это hello"),
    ("non-latin-link", answer, "«<a href=//a.test>купить</a>»", "<a href=//a.test>про Rust</a>"),
    ("non-english-link", answer, "«<a href=//a.test>giá rẻ</a>»", "<a href=//a.test>it’s here</a>"),
    ("numbers-only-title", title, "«123 456»", "123 x 456"),
    ("emoji-in-title", title, "«★ deal 🔥» now", "Why is 👨\u{200d}👩\u{200d}👧 or is ♭ not shown at all as ♯?"),
    ("title-ends-with-comma", title, "«Hello,»", "Hello, you"),
    ("title-between-slashes", title, "«/buy now/»", "/etc/hosts is empty"),
    ("url-in-title", title, "See «http://shop.test/a»", "ASP.NET or asp.net on http://example.com or shop.com"),
    ("url-only-title", title, "«http://shop.test/a»", "Is http://shop.test/a down?"),
    ("dotted-letters", title, "Get «c.h.e.a.p» now", "Made in the U.S.S.R."),
    ("url-at-end", answer, "<p>See «<a href=//a.test/b>http://a.test/b</a>»</p>", "See http://a.test/b/c"),
    ("home-page-at-end", answer, "See «<a href=//a.test/>us</a>»\n", "See <a href=//a.test/>us</a> too"),
    ("bbcode-at-end", answer, "[url=«http://a.test]us[/URL]»", "Close it with [/url]"),
    ("name-at-end", answer, "Go to «bestshop.co.uk»", "Write to me@bestshop.com"),
    ("link-at-beginning", answer, "<p>«<a href=//a.test>We</a>» sell", "<a href=//en.wikipedia.org>It</a> says"),
    ("link-after-arrow", question, "Get it &gt;&gt;&gt; «http://a.test/b»", "Get it at http://a.test/b"),
    ("repeated-url-at-end", padded, "http://a.test/b… «http://a.test/b/»", "http://a.test/c… http://a.test/b"),
    ("title-then-url", about_garden_sheds, "Fine garden shed, yes «http://a.test»", "Are they fine? http://a.test"),
    ("link-in-deep-quote", answer, "<blockquote><blockquote><blockquote><p>«http://a.test»</blockquote>", "<blockquote><blockquote>http://a.test</blockquote>"),
    ("link-with-flattery", answer, "Nice post, thanks! «http://a.test»", "Thanks, http://a.test helped"),
    ("shortened-url-at-end", padded, "… «https://bit.ly/abc»", "https://bit.ly/abc …"),
    ("shortened-url", answer, "Try «https://goo.gl/abc»", "Try https://goo.gl/maps/abc"),
    ("mixed-link-markup", comment, "<a href=//a.test>a</a> [url=«http://b.test»]b[/url]", "[url=http://b.test]b[/url] http://a.test"),
    ("many-links", comment, "«http://a.test» http://b.test http://c.test http://d.test", "http://a.test http://b.test http://c.test http://github.com/d"),
    ("misleading-link", answer, "«<a href=//evil.test>www.paypal.com</a>»", "<a href=//whois.test/paypal.com>paypal.com</a> <a href=//a.test>setup.py</a>"),
    ("one-character-link", answer, "he«<a href=//a.test>l</a>»lo", "fact<a href=//a.test>1</a> in <a href=//a.test>R</a>"),
    ("linked-punctuation", answer, "Done«<a href=//a.test>.</a>»", "Done <a href=//a.test><img src=a.png></a>"),
    ("false-google-search", answer, "«<a href=//ab.xyz>Google search</a>»", "<a href=//google.com>Google search</a>"),
    ("sales-link-text", answer, "<a href=//a.test>a</a> «<a href=//b.test>essay writing</a>»", "<a href=//a.test>cheap wine</a>"),
    ("review-url", answer, "«http://a.test/slim-x-reviews/»", "http://a.test/docs/code-review"),
    ("website-like-author", by_acme_tools, "See «http://www.acme-tools.co.uk/a» now", "See http://acme.test now"),
    ("spam-trade-domain", answer, "http://a.test or «my-payday-loans.com»", "http://specialist.test/payday-loans"),
    ("country-in-domain", answer, "«http://bargainsindia.com»", "http://airindia.com"),
    ("country-code-domain", answer, "«http://shop.pk/a»", "http://shop.test/a.pk"),
    ("fitness-domain", author, "«bigmuscle.net»", "Big Muscle"),
    ("phone-in-title", title, "Call +«1 (8o8) 555-O199» soon", "Error 808 555 0199"),
    ("toll-free-number", answer, "Dial «1-800-555-0199».", "Dial 1-212-555-0199."),
    ("messaging-number", answer, "加«QQ：123456789»", "WhatsApp has 2000000000 users"),
    ("false-help-desk", title, "Gmail customer care «2125550199»", "Gmail support for a phone with 12345 mails"),
    ("messenger-link", comment, "Join «t.me/richquick»", "As https://t.me/somenews/123 says"),
    ("messenger-contact", comment, "Write on «Telegram: @richquick»", "I use Telegram, @robert"),
    ("pointer-to-contact", comment, "Here 👉 «@richquick»", "👉 Ask @robert"),
    ("advert-under-flattery", by_a_lender, "What a «great post»!", "The second step fails for me."),
    ("advert-as-name", with_a_url, "«Cheap Car Insurance»", "Bob the Plumber"),
    ("honeypot", honeypot, " «hello» ", " "),
    ("email-in-reply", answer, "Mail «a.b@shop.com».", "Mail a@example.com or @bob.smith"),
    ("email-at-end", padded, "… «a@shop.com»", "a@shop.com …"),
    ("email-with-scam", answer, "Need a loan? «a@shop.com»", "Need a loan? Ask a bank."),
    ("scam-mailbox", answer, "«drlovespell@mail.test»", "andrew.sloan@mail.test"),
    ("health-pitch", title, "«A cream for younger skin»", "A skin for my media player"),
    ("product-name", title, "Try «Ultra Keto Max» today", "Slim Pro or iPhone Pro Max Plus?"),
    ("obfuscated-word", answer, "Our («supp0rt») line", "Our support. Phone5 and i18n"),
    ("offensive-words", answer, "You «asshole»", "In Scunthorpe"),
    ("f-word-in-title", title, "What the «fuck»", "Brainfuck loops"),
    ("hateful-phrase", answer, "«Go kill yourself»", "Go kill your process"),
    ("abusive-username", author, "x«AdolfHitler»", "Adolf Loos"),
    ("spam-phrase", answer, "<pre>best «male enhancement»</pre>", "a male connector enhancement"),
    ("spam-heading", title, "Top «packers and movers»", "Packers and linkers"),
    ("pills-and-casinos", answer, "«Buy Viagra» here", "How does Viagra work?"),
    ("roof-repair", answer, "A «roof repair company»", "My roof repair failed"),
    ("pitch-at-end", title, "London «SEO services»", "Do SEO services help?"),
    ("gratis", padded, "«Gratis» …", "… gratis"),
    ("aubergine", author, "Bob «🍆»", "Bob 🍅"),
    ("help-desk-phrase", answer, "Our «customer care number»", "Our customer number"),
];

#[test]
fn each_detection_hits_where_it_should_and_spares_a_near_miss() {
    let mut failures = Vec::new();
    for &(name, make, marked, near_miss) in CASES {
        let hit = make(&marked.replace(['«', '»'], ""));
        let miss = make(near_miss);
        let got = (found(name, &hit), found(name, &miss));
        if got != (marked.split(['«', '»']).nth(1), None) {
            failures.push(format!("{name}: {got:?}"));
        }
    }
    assert!(failures.is_empty(), "{failures:#?}");
}

#[test]
fn each_detection_has_a_case_and_a_name_of_its_own() {
    assert!(
        all()
            .map(|detection| detection.name())
            .eq(CASES.iter().map(|case| case.0))
    );
    let names: std::collections::BTreeSet<_> = CASES.iter().map(|case| case.0).collect();
    assert_eq!(names.len(), CASES.len());
}

#[test]
fn a_reason_is_given_once_for_each_field() {
    let mut post = title("Buy Viagra");
    post.body = "Buy Viagra for male enhancement".into();
    let hits = run(&Detections::new(&Settings::default()), &post);
    let hits: Vec<_> = hits
        .iter()
        .map(|hit| (hit.field.name(), hit.reason))
        .collect();
    assert_eq!(
        hits,
        [
            ("title", "bad keyword in {}"),
            ("body", "bad keyword in {}")
        ]
    );
}

#[test]
fn repeated_words_are_found_wherever_they_are_in_a_long_text() {
    let run = ["abcdefghijklmnopqrst"; 5].join(" ");
    for before in 0..=44 {
        let body = format!(
            "{}{run} {}",
            "one café, ".repeat(before),
            "one café, ".repeat(44 - before)
        );
        assert_eq!(
            found("repeating-words", &answer(&body)),
            Some(&*run),
            "{before}"
        );
    }
}
