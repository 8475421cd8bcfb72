import { createHash } from 'node:crypto'
import { readFile } from 'node:fs/promises'

export interface Page {
  readonly html: string
  /** Its Content-Security-Policy. */
  readonly policy: string
}

/** Reads the page that the build has made. */
export async function readPage(): Promise<Page> {
  // This path holds from `src`, from `dist`, and from the command line's bundle.
  const html = await readFile(new URL('../dist/console.html', import.meta.url), 'utf8')
  function hashOf(tag: string): string {
    const text = html.slice(html.indexOf(`<${tag}>`) + tag.length + 2, html.lastIndexOf(`</${tag}>`))
    return `'sha256-${createHash('sha256').update(text).digest('base64')}'`
  }
  // By hash and not by origin, so that nothing that RPC can be made to answer counts as a script.
  const policy = [
    "default-src 'none'",
    `script-src ${hashOf('script')}`,
    `style-src ${hashOf('style')}`,
    "connect-src 'self'",
    'img-src data:',
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
    "require-trusted-types-for 'script'",
    "trusted-types 'none'",
  ]
  return { html, policy: policy.join('; ') }
}
