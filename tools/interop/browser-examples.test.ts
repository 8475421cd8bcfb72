import { afterAll, expect, test } from 'vitest'
import { manualPages } from '#testing/manual.ts'
import { runInBrowser } from '#testing/run-in-browser.ts'
import { launchBrowser } from '../peers/browser.ts'

const programs = manualPages().flatMap(({ page, browserPrograms }) => browserPrograms.map((one) => ({ page, ...one })))
const browser = await launchBrowser()
afterAll(() => browser.close())

test('an example that prints something else in the browser fails', async () => {
  expect(await runInBrowser(browser, 'console.log(typeof indexedDB) // => undefined')).toEqual([
    'expected "undefined", got "object"',
  ])
})

test.each(programs)('the program at line $line of $page prints what it says', async ({ code }) => {
  expect(await runInBrowser(browser, code)).toEqual([])
})
