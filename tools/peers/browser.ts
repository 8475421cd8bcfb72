import type { Browser } from 'playwright-core'
import { launchChromium } from './chromium.ts'
import { launchFirefox } from './firefox.ts'

/** True in the project `firefox`, which runs the browser tests a second time. */
export const inFirefox: boolean = process.env.HASHLOOM_BROWSER === 'firefox'

/** The browser that is being tested. The arguments are for Chromium. */
export function launchBrowser(args: readonly string[] = []): Promise<Browser> {
  return inFirefox ? launchFirefox() : launchChromium(args)
}
