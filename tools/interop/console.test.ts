// With HASHLOOM_PICTURES set to a folder, each view is also saved there as a picture.
import { once } from 'node:events'
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { get } from 'node:http'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { createNode } from '@hashloom/node'
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest'
import { createCli } from '#testing/cli.ts'
import { launchChromium } from '../peers/chromium.ts'

const PATIENT = { timeout: 30_000, interval: 100 }
const DESK = { viewport: { width: 1280, height: 720 } }
const PHONE = { viewport: { width: 360, height: 740 }, isMobile: true, hasTouch: true, colorScheme: 'dark' }
const MARKUP = '<img src=x onerror=alert(1)>'
/** What Kubo gives for "hello world\n". */
const HELLO = 'QmT78zSuBmuS4z925WZfrqQ1qHaJ56DQaTfyMUF7F8ff5o'

const [ann, ben] = [createCli(), createCli()]
const folder = join(ann.cwd, 'work')
let browser, open, guarded, drive

async function rpc(route, args = [], options = {}, content = undefined) {
  const query = new URLSearchParams([...args.map((arg) => ['arg', arg]), ...Object.entries(options)])
  const body = content && new FormData()
  body?.append('file', new Blob(content))
  const prefix = /^(db|drive)\//.test(route) ? 'hashloom/v1' : 'v0'
  const response = await fetch(`${open.api}/api/${prefix}/${route}?${query}`, { method: 'POST', body })
  if (!response.ok) throw new Error(await response.text())
  return response.text()
}

/** What a writer who is out of touch with the others does to the drive "work". */
async function writeApart(files) {
  const node = await createNode()
  const own = await node.drive('work', { write: ['*'] })
  for (const [path, text] of files) await own.write(path, text)
  const car = []
  for await (const bytes of node.databases.export(own.address)) car.push(bytes.slice())
  await node.close()
  return JSON.parse(await rpc('db/import', [], {}, car)).address
}

beforeAll(async () => {
  const API = { Authorizations: { ben: { AuthSecret: 'basic:ben:sésame', AllowedPaths: ['/api', '/webui'] } } }
  mkdirSync(ben.directory)
  writeFileSync(join(ben.directory, 'config'), JSON.stringify({ API }))
  ;[browser, open, guarded] = await Promise.all([launchChromium(), ann.daemon(), ben.daemon()])
  await rpc('db/create', ['team'], { access: 'members' })
  const records = Array.from({ length: 60 }, (_, n) => [`task-${100 + n}`, { title: `Task ${n}`, done: n % 3 === 0 }])
  const lines = [[MARKUP, `</code><script>alert(2)</script>${'long'.repeat(200)}`], ...records]
  await rpc('db/load', ['team'], {}, [lines.map(([key, value]) => `${JSON.stringify({ key, value })}\n`).join('')])
  await rpc('db/create', [MARKUP], { type: 'events', password: 'sesame' })
  await rpc('db/add', [MARKUP, 'a secret event'], { password: 'sesame' })
  await writeApart([['/plan.txt', 'by train']])
  drive = await writeApart([
    ['/plan.txt', 'by boat'],
    ['/notes/a.txt', 'first'],
    ['/notes/a.txt', 'second'],
    [`/notes/${MARKUP}`, 'last'],
  ])
  mkdirSync(folder)
  await ann.text('config', '--json', 'Drive.Mirrors', JSON.stringify([{ Folder: folder, Drive: drive }]))
})
afterAll(() => Promise.all([browser?.close(), ann.remove(), ben.remove()]))

/** A tab that fails the test if it asks another host, breaks the policy, throws, or runs a user's script. */
async function visit(url, device = DESK) {
  const context = await browser.newContext(device)
  const page = await context.newPage()
  const faults = []
  page.setDefaultTimeout(PATIENT.timeout)
  page.on('request', (request) => new URL(request.url()).origin === new URL(url).origin || faults.push(request.url()))
  page.on('pageerror', (error) => faults.push(error.message))
  page.on('dialog', (dialog) => faults.push(dialog.message()) && dialog.dismiss())
  page.on('console', (message) => /Content Security|Trusted/.test(message.text()) && faults.push(message.text()))
  onTestFinished(async () => {
    await context.close()
    expect(faults).toEqual([])
  })
  await page.goto(url)
  const row = (text) => page.locator('li', { hasText: text })
  return {
    page,
    row,
    go: (name) => page.getByRole('link', { name, exact: true }).last().click(),
    press: (name, within = page) => within.getByRole('button', { name, exact: true }).click(),
    /** Waits for the text, and checks that the view fits the screen and that no markup has become an element. */
    async sees(text, picture) {
      await page.locator('#app', { hasText: text }).waitFor()
      const facts = await page.evaluate(() => [document.documentElement.scrollWidth, document.images.length])
      expect(facts).toEqual([device.viewport.width, 0])
      const { HASHLOOM_PICTURES: pictures } = process.env
      if (picture && pictures)
        await page.screenshot({ path: join(pictures, `${device.viewport.width}-${picture}.png`) })
    },
  }
}

/** Reads a picture of a QR code, by a library that has no part in making it. */
async function scan(png) {
  const page = await browser.newPage()
  await page.addScriptTag({ path: createRequire(import.meta.url).resolve('jsqr') })
  const text = await page.evaluate(async (base64) => {
    const image = await createImageBitmap(new Blob([Uint8Array.from(atob(base64), (each) => each.charCodeAt(0))]))
    const canvas = new OffscreenCanvas(image.width, image.height).getContext('2d')
    canvas.drawImage(image, 0, 0)
    return globalThis.jsQR(canvas.getImageData(0, 0, image.width, image.height).data, image.width, image.height)?.data
  }, png.toString('base64'))
  await page.close()
  return text
}

test("the page stands behind RPC's checks, and its policy lets nothing else run", async () => {
  async function ask(daemon, headers = {}) {
    const [response] = await once(get(`${daemon.api}/webui`, { headers }), 'response')
    response.resume()
    return response
  }
  const { statusCode, headers } = await ask(open)
  expect(statusCode).toBe(200)
  expect(headers['content-security-policy']).toMatch(/^default-src 'none'; script-src 'sha256-[^' ]+'; /)
  expect(open.output()).toContain(`WebUI: ${open.api}/webui\n`)
  for (const foreign of [{ host: 'other.example' }, { origin: 'https://other.example' }]) {
    const refusal = await ask(open, foreign)
    expect([refusal.statusCode, refusal.headers['content-type']]).toEqual([403, 'text/plain; charset=utf-8'])
  }
  expect((await ask(guarded)).statusCode).toBe(403)
  const authorization = `Basic ${Buffer.from('ben:sésame').toString('base64')}`
  expect((await ask(guarded, { authorization })).statusCode).toBe(200)
})

test('files are uploaded, saved and not shown, pinned, and removed', async () => {
  const { page, row, go, press, sees } = await visit(`${open.api}/webui#/files`)
  const name = `100%25 "é" ${MARKUP}.html`
  const html = '<script>alert(3)</script>'
  const give = (...files) =>
    page
      .locator('input[type=file]')
      .setInputFiles(files.map(([name, text]) => ({ name, mimeType: 'text/html', buffer: Buffer.from(text) })))
  await page.getByPlaceholder('New folder').fill('a & b#c')
  await press('Create')
  await go('a & b#c')
  await sees('This folder is empty')
  await give([name, html], ['hello.txt', 'hello world\n'], ['gpj.\u202eexe', ''])
  await row('gpj.\\u202eexe').waitFor()
  await give(['hello.txt', 'another'])
  await sees(/hello.txt was not added: .*(exists|already)/, 'files')
  expect(await rpc('files/read', ['/a & b#c/hello.txt'])).toBe('hello world\n')
  expect(await rpc('files/read', [`/a & b#c/${name}`])).toBe(html)

  const [download] = await Promise.all([page.waitForEvent('download'), press('Download', row(name))])
  expect(readFileSync(await download.path(), 'utf8')).toBe(html)
  // As if its address had been opened in a tab.
  await Promise.all([page.waitForEvent('download'), page.evaluate((url) => location.assign(url), download.url())])

  await press('Remove', row('gpj.'))
  await press('Remove', page.getByRole('dialog'))
  await row('gpj.').waitFor({ state: 'detached' })
  expect(JSON.parse(await rpc('files/ls', ['/a & b#c'])).Entries).toHaveLength(2)

  await go('Pins')
  await sees('Nothing is pinned')
  await page.getByLabel('CID or path').fill(HELLO)
  await press('Pin')
  await give([name, html])
  await row(name).waitFor()
  await sees('QmT78zSu', 'pins')
  await press('Unpin', row('QmT78zSu'))
  await press('Unpin', page.getByRole('dialog'))
  await row('QmT78zSu').waitFor({ state: 'detached' })
  const { Keys } = JSON.parse(await rpc('pin/ls', [], { type: 'recursive', names: true }))
  expect(Object.values(Keys)).toEqual([{ Type: 'recursive', Name: name }])
})

test('an invitation is scanned, and brings a node that needs a secret into a database', async () => {
  const { page, row, go, press, sees } = await visit(`${open.api}/webui`)
  await go('Databases')
  await sees('entries', 'databases')
  await go(MARKUP)
  await page.getByLabel('Password for values').fill('sesame')
  await press('Open')
  await sees('a secret event')
  await go('Databases')
  await go('team')
  await sees('</code><script>alert(2)', 'records')
  expect(await page.locator('.record').count()).toBe(50)
  await press('Show more')
  await row('task-159').waitFor()
  await page.getByPlaceholder('Keys that start with').fill('task-15')
  await expect.poll(() => page.locator('.record').count(), PATIENT).toBe(10)

  await go('Invitations')
  await page.getByLabel('People').fill('2')
  await press('Invite')
  await page.getByLabel('The page that it opens').fill(`${guarded.api}/webui`)
  await sees('0 of 2 used', 'invitation')
  const link = await scan(await page.getByRole('img', { name: 'QR code' }).screenshot())
  expect(link).toBe(await page.locator('textarea').inputValue())

  const theirs = await visit(link, PHONE)
  await theirs.page.getByLabel('A secret').fill('wrong')
  await theirs.press('Sign in')
  await theirs.sees('does not know this secret', 'sign-in')
  await theirs.page.getByLabel('A secret').fill('basic:ben:sésame')
  await theirs.press('Sign in')
  await theirs.page.getByLabel('to call you').fill(MARKUP)
  await theirs.sees('Join with this node', 'join')
  expect(JSON.parse(await rpc('swarm/peers')).Peers).toBe(null)
  await theirs.press('Join')
  await theirs.sees('task-100', 'records')
  expect(theirs.page.url()).not.toContain('hashloominvite')

  await sees('1 of 2 used')
  await press('Withdraw')
  await press('Withdraw', page.getByRole('dialog'))
  await row('withdrawn').waitFor()
  await go('Members')
  await row(MARKUP).getByText('writer').waitFor()
  await sees('in sync', 'members')
  await go('Overview')
  await sees(/Peers1connected now.*[1-9][\d.]* kB received.*inbound/, 'overview')
  await expect.poll(() => page.getByRole('img').evaluateAll(paintedPlots), PATIENT).toBe(3)
  await theirs.go('Overview')
  await theirs.sees('outbound', 'overview')
})

/** Runs in the page. Axes and labels are grey, so green shows a line. */
function paintedPlots(plots) {
  return plots.filter((plot) => {
    const canvas = plot.querySelector('canvas')
    const { data } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height)
    return data.some((red, at) => at % 4 === 0 && data[at + 1] > red + 100)
  }).length
}

test("on a phone, a drive's conflict is settled, a folder is rolled back, and its mirror is paused", async () => {
  const { page, row, go, press, sees } = await visit(`${open.api}/webui/#/drives`, PHONE)
  const onDisk = (path) => expect.poll(() => readFileSync(join(folder, path), 'utf8'), PATIENT)
  const dialog = page.getByRole('dialog')
  await go('work')
  await row('plan.txt').getByText('conflict').waitFor()
  await sees('notes', 'drive')
  await onDisk('notes/a.txt').toBe('second')
  const other = readFileSync(join(folder, 'plan.txt'), 'utf8') === 'by boat' ? 'by train' : 'by boat'

  await go('Conflicts')
  await sees('Writers who had not', 'conflicts')
  await go('Versions')
  await press('Restore', row(`${other.length} B`))
  await dialog.getByText('is replaced').waitFor()
  await press('Restore', dialog)
  await onDisk('plan.txt').toBe(other)
  await go('Conflicts')
  await sees('There are no conflicts')

  await go('Files')
  await row('notes').getByRole('link', { name: 'Versions' }).click()
  await sees(`${MARKUP}4 B`, 'history')
  await press('Roll back', row('5 B'))
  await dialog.locator('li', { hasText: MARKUP }).getByText('is removed').waitFor()
  await sees('Restore notes?', 'restore')
  await press('Restore', dialog)
  await onDisk('notes/a.txt').toBe('first')

  await go('Sync')
  await press('Pause')
  await row(folder).getByText('paused').waitFor()
  expect(JSON.parse(await rpc('drive/mirrors')).state).toBe('paused')
  // A real transfer is over before a test can look, so this answer is made up.
  const progress = { direction: 'pull', done: 3, total: 8 }
  const busy = { ...JSON.parse(await rpc('drive/mirrors')), state: 'syncing', progress }
  await page.route(/drive\/mirrors\?/, (route) => route.fulfill({ body: `${JSON.stringify(busy)}\n` }))
  await sees('Writing the folder: 3 of 8', 'sync')
  expect(await page.getByRole('progressbar').evaluate((bar) => bar.position)).toBe(3 / 8)

  await page.getByLabel('Sections').getByText('Files').click()
  await sees('Upload files', 'files')
  await open.stop()
  await sees('The daemon does not answer')
})
