import { createGatewayListener } from '@hashloom/gateway/node'
import { createNode } from '@hashloom/node'
import { afterAll, beforeAll, beforeEach, expect, test } from 'vitest'
import { serve } from '#testing/http.ts'
import { collect } from '#testing/streams.ts'
import { launchChromium } from '../peers/chromium.ts'

let node
let server
let browser
let page

beforeAll(async () => {
  node = await createNode()
  browser = await launchChromium()
  page = await browser.newPage()
})

beforeEach(async () => {
  server = new URL(await serve(createGatewayListener(node, { pageSize: 6 })))
})

afterAll(async () => {
  await browser?.close()
  await node?.close()
})

async function add(files) {
  const entries = Object.entries(files).map(([path, content]) => ({ path: `top/${path}`, content }))
  return (await collect(node.addAll(entries))).at(-1).cid
}

test('a listing shows names as text, and every link opens its file', async () => {
  const names = [
    '<script>alert(1)<',
    '"><img src=x onerror=alert(1)>',
    'a#b',
    'a?b',
    '100%',
    'a+b c',
    'javascript:x',
    'a\\b',
  ]
  const folder = '<i>#?%'
  const cid = await add(Object.fromEntries(names.map((name) => [`${folder}/${name}`, `content of ${name}`])))
  const linksAt = async (url, selector) => {
    await page.goto(url)
    expect(await page.locator('script, img').count()).toBe(0)
    return page.$$eval(selector, (links) => links.map(({ textContent, href }) => [textContent, href]))
  }
  const [[label, first]] = await linksAt(`${server.origin}/ipfs/${cid}`, 'a.directory')
  expect(label).toBe(`${folder}/`)
  const files = await linksAt(first, 'a.file, [rel=next]')
  files.push(...(await linksAt(files.pop()[1], 'a.file, [rel=next]')))
  expect(files.map(([name]) => name).sort()).toEqual(names.toSorted())
  for (const [name, href] of files) {
    await page.goto(href)
    expect(await page.textContent('body')).toBe(`content of ${name}`)
  }
})

test('a single-page site gets its own origin, routes through _redirects, and is held to its _headers', async () => {
  const cid = await add({
    _redirects: '/old/:id /users/:id\n/* /index.html 200\n',
    _headers: "/*\n  Content-Security-Policy: script-src 'self'\n",
    'index.html': '<h1></h1><script>document.title = "inline"</script><script type="module" src="/app.js"></script>',
    'app.js': 'document.querySelector("h1").textContent = "at " + location.pathname + location.search',
  })
  await page.goto(`http://localhost:${server.port}/ipfs/${cid}/old/7?tab=2`)
  expect(page.url()).toBe(`http://${cid.toV1()}.ipfs.localhost:${server.port}/users/7?tab=2`)
  expect([await page.textContent('h1'), await page.title()]).toEqual(['at /users/7?tab=2', ''])
})

test('an error page says what is wrong, as text, and leads back', async () => {
  const cid = await add({ 'a/b': 'x' })
  const response = await page.goto(`${server.origin}/ipfs/${cid}/a/<b>bold`)
  expect([response.status(), await page.textContent('pre')]).toEqual([404, expect.stringContaining('"<b>bold"')])
  await page.click('nav a')
  expect(await page.textContent('a.directory')).toBe('a/')
})
