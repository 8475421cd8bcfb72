import { chromium, type Page } from 'playwright-core'
import { bundleForBrowser, chromiumOptions, serveSite } from '../peers/chromium.ts'
import type { Bench, Sample } from './workload.ts'

/** Loads `source` in a new Chromium and measures there. The profile is on disk, since without one IndexedDB is in memory. */
export async function inProfile(
  bench: Bench,
  source: string,
  measure: (page: Page) => Promise<Sample>,
): Promise<Sample> {
  const html = '<script type="module" src="/main.js"></script>'
  const site = await serveSite({ '/': html, '/main.js': await bundleForBrowser(source) })
  bench.defer(() => site.close())
  const profile = await chromium.launchPersistentContext(bench.directory(), chromiumOptions())
  try {
    const page = profile.pages()[0]!
    await page.goto(site.url)
    return await measure(page)
  } finally {
    await profile.close()
  }
}
