import { format } from 'node:util'
import type { Browser } from 'playwright-core'
import { bundleForBrowser, serveSite } from '../peers/chromium.ts'
import { differences, instrument } from './examples.ts'
import { root } from './paths.ts'

const RECORD = `
export const __printed = {}
const __print = (id) => (...values) => void (__printed[id] ??= []).push(values)
`

/**
 * Bundles an example with the packages that `resolveDir` sees, and runs it in a new page. Resolves to how its output
 * differs from what its comments say.
 */
export async function runInBrowser(browser: Browser, program: string, resolveDir: string = root): Promise<string[]> {
  const { code, expected } = instrument(program, RECORD)
  const site = await serveSite({
    '/': '',
    '/main.js': await bundleForBrowser(code, { stdin: { contents: code, resolveDir } }),
  })
  const page = await browser.newPage()
  try {
    await page.goto(site.url)
    const printed: Record<string, unknown[][]> = await page.evaluate(
      "import('/main.js').then((main) => main.__printed)",
    )
    const texts = Object.entries(printed).map(([id, calls]) => [id, calls.map((values) => format(...values))])
    return differences(JSON.stringify(Object.fromEntries(texts)), expected)
  } finally {
    await page.close()
    await site.close()
  }
}
