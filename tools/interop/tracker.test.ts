import { mkdtempSync, readFileSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import type { Browser, Page } from 'playwright-core'
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest'
import { seededBytes } from '#testing/random.ts'
import { startKeeper, startSite } from '../../docs/examples/tracker/server.ts'
import { launchChromium } from '../peers/chromium.ts'

const until = <T>(check: () => T | Promise<T>) => vi.waitFor(check, { timeout: 60_000, interval: 100 })
const directory = mkdtempSync(join(tmpdir(), 'hashloom-tracker-'))

let browser: Browser
let keeper: Awaited<ReturnType<typeof startKeeper>>
let site: Awaited<ReturnType<typeof startSite>>

beforeAll(async () => {
  keeper = await startKeeper({ directory: join(directory, 'keeper'), port: 0 })
  // Vite builds for whatever this says, and the test runner has set it.
  vi.stubEnv('NODE_ENV', 'production')
  ;[site, browser] = await Promise.all([
    startSite({ keeper: keeper.network.addresses[0], outDir: join(directory, 'site'), port: 0 }),
    launchChromium(['--allow-loopback-in-peer-connection']),
  ]).finally(() => vi.unstubAllEnvs())
})

afterAll(async () => {
  await browser?.close()
  await site?.close()
  await keeper?.close()
  rmSync(directory, { recursive: true, force: true })
})

/** A browser profile of its own. */
async function person(viewport: { width: number; height: number }): Promise<Page> {
  const context = await browser.newContext({ viewport })
  const errors: string[] = []
  onTestFinished(async () => {
    await context.close()
    expect(errors).toEqual([])
  })
  const page = await context.newPage()
  page.setDefaultTimeout(60_000)
  page.on('pageerror', (error) => errors.push(String(error.stack)))
  page.on('dialog', (dialog) => dialog.accept())
  return page
}

const field = (page: Page, label: string) => page.getByLabel(label, { exact: true })
const click = (page: Page, text: string) => page.getByText(text, { exact: true }).click()
const says = (page: Page, status: string) => page.locator('.state', { hasText: status }).waitFor()
const shows = (page: Page, selector: string, expected: string[]) =>
  until(async () => expect((await page.locator(selector).allTextContents()).sort()).toEqual(expected))

async function enter(page: Page, label: string, text: string): Promise<void> {
  await field(page, label).first().fill(text)
  await page.keyboard.press('Enter')
}

async function type(page: Page, where: 'Home' | 'End', text: string): Promise<void> {
  await field(page, 'Description').press(`Control+${where}`)
  await page.keyboard.insertText(text)
}

/** The editor's text, without the names on others' cursors. */
function description(page: Page): Promise<string> {
  return field(page, 'Description').evaluate((editor) => {
    const copy = editor.cloneNode(true) as Element
    for (const caret of copy.querySelectorAll('.cm-ySelectionCaret')) caret.remove()
    return copy.textContent
  })
}

test('two people share a project: by invitation, through the keeper, offline, and until one is removed', async () => {
  const title = '<b>Crash</b> on start'
  const buffer = Buffer.from(seededBytes(1_000_000, 'trace'))
  const [ann, ben] = await Promise.all([person({ width: 1280, height: 720 }), person({ width: 390, height: 780 })])

  await ann.goto(site.url)
  await field(ann, 'Your name').fill('Ann')
  await enter(ann, 'Project', 'Launch')
  await enter(ann, 'Add an issue', 'Write the manual')
  await enter(ann, 'Add an issue', title)
  await click(ann, title)
  const issue = ann.url()
  await type(ann, 'End', 'It fails.')
  await field(ann, 'Attach files').setInputFiles({ name: 'trace.bin', mimeType: 'text/html', buffer })
  await ann.getByText('trace.bin').waitFor()
  await ann.getByRole('link', { name: 'Members' }).click()
  await click(ann, 'Make a link')
  const link = await field(ann, 'Invitation link').inputValue()
  await says(ann, 'Up to date')
  const [kept] = await keeper.keeper.list()
  expect(kept.bytes).toBeGreaterThan(buffer.length)
  await expect((await keeper.collection(kept.address)).all()).rejects.toMatchObject({ code: 'ERR_DECRYPT' })

  // Ben asks while Ann is away, and his request waits at the keeper.
  await ann.goto('about:blank')
  await ben.goto(`${link}.`)
  await enter(ben, 'Your name', 'Ben')
  await ben.getByText('has a stray character').click()
  await field(ben, 'Dismiss').click()
  await ben.goto(link)
  await enter(ben, 'Your name', 'Ben')
  await ben.getByText('when an admin opens the project').waitFor()
  await ann.goto(issue)
  await click(ben, title)
  await until(async () => expect(await description(ben)).toBe('It fails.'))
  await shows(ben, '[aria-label=Assignee] option', ['Ann', 'Ben', 'Unassigned'])
  await field(ben, 'Description').click()
  await shows(ann, '.cm-ySelectionInfo', ['Ben'])

  // Both edit one issue while Ann is offline, and her page loads again meanwhile.
  await ann.evaluate('navigator.serviceWorker.ready.then(() => {})')
  await ann.context().setOffline(true)
  await says(ann, 'Offline')
  const [download] = await Promise.all([ben.waitForEvent('download'), click(ben, 'trace.bin')])
  expect(readFileSync(await download.path()).equals(buffer)).toBe(true)
  await type(ann, 'Home', 'On Linux: ')
  await field(ann, 'Status').selectOption('In progress')
  await type(ben, 'End', ' Always.')
  await field(ben, 'Assignee').selectOption('Ben')
  for (const [page, label] of [
    [ann, 'bug'],
    [ben, 'urgent'],
  ] as const) {
    await enter(page, 'Add a label', label)
    await field(page, 'Vote').click()
    await shows(page, '[aria-label=Vote]', ['▲\u00a01'])
  }
  await says(ann, 'Offline')
  await ann.reload()
  await until(async () => expect(await description(ann)).toBe('On Linux: It fails.'))

  await ann.context().setOffline(false)
  for (const page of [ann, ben]) {
    await until(async () => expect(await description(page)).toBe('On Linux: It fails. Always.'))
    await shows(page, '[aria-label="In progress"] .card :is(.title, .label, .avatar)', [title, 'B', 'bug', 'urgent'])
    await shows(page, '[aria-label=Vote]', ['▲\u00a02'])
    await says(page, 'Up to date')
    expect(await page.evaluate('document.documentElement.scrollWidth <= innerWidth')).toBe(true)
  }

  await field(ann, 'Search').fill('FAILS')
  await shows(ann, '.card .title', [title])
  await field(ann, 'Search').fill('')
  await ann.getByText('Write the manual').dragTo(field(ann, 'Done'))
  await shows(ben, '[aria-label=Done] .title', ['Write the manual'])
  await field(ben, 'Remove the file').click()
  await shows(ann, '.files .row .row', [])

  await ann.getByRole('link', { name: 'Members' }).click()
  await field(ann, 'Remove Ben').click()
  await ben.getByText('You were removed').waitFor()
  expect(await field(ben, 'Title').isDisabled()).toBe(true)
  for (const page of [ann, ben]) expect(await page.locator('.notice').allTextContents()).toEqual([])
}, 300_000)
