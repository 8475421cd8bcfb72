import { expect, onTestFinished, test } from 'vitest'
import { launchBrowser } from '../peers/browser.ts'
import { bundleForBrowser, serveSite } from '../peers/chromium.ts'

const PAGE = `
  import { createNode } from '@hashloom/node'
  import { useLiveQuery } from '@hashloom/react'
  import { YjsProvider } from '@hashloom/yjs'
  import { createElement, StrictMode } from 'react'
  import { createRoot } from 'react-dom/client'

  const node = await createNode({ directory: 'app' })
  const db = await node.collection('bank', { indexes: { balance: 'balance' } })
  const sums = new Set()
  function Balances() {
    const balances = useLiveQuery(db, 'balance')?.map(({ value }) => value.balance)
    if (balances?.length) sums.add(balances[0] + balances[1])
    return balances?.join() ?? 'loading'
  }
  createRoot(document.querySelector('p')).render(createElement(StrictMode, null, createElement(Balances)))
  globalThis.tab = { db, sums, text: new YjsProvider(db, 'a') }`

declare const tab: { db; sums: Set<number>; text }

test('two tabs share a collection: their transactions keep a sum, and React and a text follow the other tab', async () => {
  const html = '<p></p><script type="module" src="/main.js"></script>'
  const site = await serveSite({ '/': html, '/main.js': await bundleForBrowser(PAGE) })
  onTestFinished(() => site.close())
  const browser = await launchBrowser()
  onTestFinished(() => browser.close())
  const context = await browser.newContext()
  context.setDefaultTimeout(100_000)
  const pages = [await context.newPage(), await context.newPage()]
  const inBoth = (work) => Promise.all(pages.map((page, at) => page.evaluate(work, at)))
  for (const page of pages) {
    await page.goto(site.url)
    await page.waitForFunction(() => 'tab' in globalThis)
  }

  await pages[0].evaluate(() =>
    tab.db.putMany([
      { _id: 'a', balance: 100 },
      { _id: 'b', balance: 0 },
    ]),
  )
  await inBoth(async (at) => {
    tab.text.doc.getText().insert(0, `tab ${at} `)
    for (let n = 0; n < 10; n++) {
      await tab.db.transact(async (tx) => {
        const [a, b] = [await tx.get('a'), await tx.get('b')]
        tx.patch('a', { set: { balance: a.balance - 1 } })
        tx.patch('b', { set: { balance: b.balance + 1 } })
      })
    }
  })

  for (const page of pages) {
    await page.waitForFunction(
      () => document.querySelector('p').textContent === '20,80' && tab.text.doc.getText().length === 12,
    )
  }
  const [first, second] = await inBoth(() => [[...tab.sums], tab.text.doc.getText().toString()])
  expect([first[0], second]).toEqual([[100], first])
}, 240_000)
