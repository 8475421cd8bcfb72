import { type Reply, type ReplyHeaders, textReply } from '../messages.ts'
import type { Route } from '../route.ts'
import { type Content, type Html, html } from './html.ts'

/** Part of a page's entity tag. Raise it when the pages change, so that caches let go of the old ones. */
export const PAGE_VERSION = 'h3'

const STYLE = html`<style>
:root{color-scheme:light dark;--text:#1c2128;--soft:#5d6774;--line:#dfe3e8;--panel:#f5f6f8;--link:#0a5cc2;--page:#fff}
@media(prefers-color-scheme:dark){:root{--text:#e4e8ee;--soft:#99a3b0;--line:#333a44;--panel:#1d222a;--link:#78b4ff;--page:#14181e}}
*{box-sizing:border-box}
body{margin:0 auto;max-width:62rem;padding:2rem 1rem;font:15px/1.5 system-ui,sans-serif;color:var(--text);background:var(--page)}
a{color:var(--link);text-decoration:none}a:hover{text-decoration:underline}
h1{margin:0 0 .25rem;font-size:1.3rem;font-weight:600;overflow-wrap:anywhere}
h1 i{margin:0 .3em;color:var(--soft);font-style:normal;font-weight:400}
p{margin:.25rem 0}
code,pre{font:13px/1.5 ui-monospace,monospace;overflow-wrap:anywhere}
bdi{white-space:pre-wrap}
pre{margin:1rem 0;padding:.8rem 1rem;border:1px solid var(--line);border-radius:6px;background:var(--panel);white-space:pre-wrap}
table{width:100%;margin:1.25rem 0;border-collapse:collapse}
th,td{padding:.4rem .6rem;border-bottom:1px solid var(--line);text-align:left;vertical-align:baseline}
th{color:var(--soft);font-size:.8rem;font-weight:600}
tbody tr:hover{background:var(--panel)}
td:first-child{width:100%;overflow-wrap:anywhere}
.size{text-align:right;font-variant-numeric:tabular-nums}.size,.cid,.cid code{white-space:nowrap}
.soft,.size,.cid a{color:var(--soft)}
.directory{font-weight:600}
nav{display:flex;flex-wrap:wrap;gap:.25rem 1.25rem}nav span{flex:1}
@media(max-width:32rem){.cid{display:none}}
</style>`

export function page(title: string, body: Content): Html {
  return html`<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width,initial-scale=1">
<link rel="icon" href="data:,">
<title>${title}</title>
${STYLE}
<main>${body}</main>
</html>
`
}

/** The pages run no script, and say so, in case a name ever slipped through as markup. */
export function pageReply(status: number, headers: ReplyHeaders, content: Html): Reply {
  const policy = "default-src 'none'; style-src 'unsafe-inline'; img-src data:"
  return textReply(status, { ...headers, 'Content-Type': 'text/html', 'Content-Security-Policy': policy }, content.text)
}

export function shortened(text: string): string {
  return text.length > 24 && !text.includes('.') ? `${text.slice(0, 8)}…${text.slice(-6)}` : text
}

export function titleOf({ namespace, root, names }: Route): string {
  return `/${[namespace, root, ...names].join('/')}`
}

/** The path, with each part a relative link. The page's URL ends in a slash. */
export function breadcrumbs({ root, names }: Route): Html {
  const parts = [shortened(root), ...names].map((name, i) => {
    const label = html`<bdi>${name}</bdi>`
    return i === names.length ? label : html`<a href="${'../'.repeat(names.length - i)}">${label}</a><i>/</i>`
  })
  return html`<h1>${parts}</h1>`
}
