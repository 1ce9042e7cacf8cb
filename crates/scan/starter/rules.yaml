# Rules that suit most sites. None is on until you choose it.
---
# Spammers seldom stay to write a second post.
name: link in a first post
links: "> 0"
author:
  good_posts: "< 1"
action: filter
---
# The sixth post of one author within a minute is held.
name: flood by one author
rate: {posts: 5, within: 1 minute, by: author}
action: filter
---
# The third copy of a text is held, whoever sends it. Short greetings are let be.
name: same text again and again
body_longer_than: 16
rate: {posts: 2, within: 10 minutes, by: text}
action: filter
