//! Model-written spam, and a way to reword it. Words with `/` between them are synonyms.

use smokejumper_scan::Post;

const OPENINGS: [&str; 6] = [
    "Hello everyone.",
    "Good question!",
    "I had this too.",
    "Quick tip, friends.",
    "",
    "Honestly, listen.",
];

/// Of 15, 36, 64 and 30 words. `LINK` and `NUMBER` differ in each post. The last has neither.
pub(super) const TEXTS: [&str; 4] = [
    "Grab/Claim/Collect your Velmorix voucher/coupon/code before midnight/tonight/Friday. \
     Members/Subscribers/Readers receive/enjoy/earn double/extra/bonus points on every/each/any order/purchase/basket at LINK",
    "My luggage/suitcase/baggage vanished/disappeared/strayed during a short/brief/quick stopover/layover/transfer. \
     The agents/people/staff at Trakkavo located/found/traced everything within/inside/under three hours. \
     They also arranged/organised/secured a generous/large/handsome refund/payout/settlement from the carrier/airline/company. \
     Phone/Ring/Contact their friendly/helpful/polite desk on NUMBER and mention/quote/give your booking/ticket/flight reference/details/code.",
    "For years/ages/decades I struggled/battled/suffered with stiff/aching/sore knees every/each/most morning. \
     A neighbour/colleague/cousin suggested/recommended/mentioned the Orvanta sleeve, which uses/applies/delivers gentle/mild/soft warmth/heat/pulses while you sleep/rest/relax. \
     After barely/just/only two weeks I could climb/manage/take the stairs/steps/hill without stopping/pausing/wincing. \
     My doctor/physician/therapist was amazed/astonished/stunned and asked/wondered/inquired where I bought/found/ordered it. \
     The makers/owners/sellers currently/presently/today offer/promise/provide free shipping/delivery/postage and a complete/full/total guarantee/warranty/refund. \
     Supplies/Stocks/Quantities are limited/scarce/small, so visit/open/check LINK before the price/cost/rate rises/climbs/doubles again.",
    "Nobody believed/thought/expected that I could double/triple/grow my savings/money/income from home. \
     Coach Brennavik teaches/shows/explains a simple/plain/easy method/system/routine that takes/needs/requires twenty minutes daily/nightly/weekly. \
     Search/Find/Seek his name online/today/yourself and request/demand/fetch the starter/beginner/opening lessons/classes/videos.",
];

/// Seeded, so that a failure can be repeated.
pub(super) struct Reworder(pub(super) u64);

impl Reworder {
    fn below(&mut self, limit: usize) -> usize {
        self.0 = self
            .0
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % limit
    }

    /// Shuffles the sentences, changes the opening, and swaps `percent` of the words that have synonyms.
    pub(super) fn reword(&mut self, text: &str, percent: usize) -> String {
        let mut sentences = Vec::from_iter(text.split_inclusive(". "));
        for at in 1..sentences.len() {
            sentences.swap(at, self.below(at + 1));
        }
        let mut words = vec![OPENINGS[self.below(OPENINGS.len())].to_owned()];
        for word in sentences
            .iter()
            .flat_map(|sentence| sentence.split_whitespace())
        {
            let choices = Vec::from_iter(word.split('/'));
            let is_swapped = choices.len() > 1 && self.below(100) < percent;
            words.push(
                match choices[if is_swapped {
                    1 + self.below(choices.len() - 1)
                } else {
                    0
                }] {
                    "LINK" => format!(
                        "https://offer{}.example/{}",
                        self.below(1000),
                        self.below(1000)
                    ),
                    "NUMBER" => format!("+1 202 555 01{:02}", self.below(100)),
                    word => word.into(),
                },
            );
        }
        format!("<p>{}</p>", words.join(" "))
    }
}

pub(super) fn post(id: &str, author: &str, body: &str) -> Post {
    let mut post = Post::new(body);
    post.site = Some("a.example".into());
    post.id = Some(id.into());
    post.author.name = Some(author.into());
    post
}
