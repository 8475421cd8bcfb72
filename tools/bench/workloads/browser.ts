import type { Browser } from 'playwright-core'
import { bundleForBrowser, launchChromium, serveSite } from '../../peers/chromium.ts'
import { npmPeer } from '../../peers/install.ts'
import { watchMemory } from '../measure.ts'
import type { Sample, Workload } from '../workload.ts'

// Both sides read a file that the user chose, and drop its blocks, so that the importers are compared and not the stores.
const OURS = `
  import { importFile } from '@hashloom/importer'
  globalThis.add = (file) => importFile({ putMany: async () => {}, borrows: true }, file)`
const PEER = `
  import { importByteStream } from 'ipfs-unixfs-importer'
  globalThis.add = (file) => importByteStream(file.stream(), { put: async (cid) => cid }, { profile: 'unixfs-v0-2015' })`

declare function add(file: File): Promise<{ cid: unknown }>

/** The page's process is the renderer that has worked the most. */
async function rendererOf(browser: Browser): Promise<number> {
  const { processInfo } = await (await browser.newBrowserCDPSession()).send('SystemInfo.getProcessInfo')
  return processInfo.filter(({ type }) => type === 'renderer').sort((a, b) => b.cpuTime - a.cpuTime)[0]!.id
}

export const workloads: Workload[] = [
  {
    name: 'import a file in Chromium',
    async prepare(bench) {
      const amount = 256 * bench.scale
      const file = bench.inputs.file(amount)
      const html = (script: string): string => `<input type="file"><script type="module" src="${script}"></script>`
      const site = await serveSite({
        '/ours': html('/ours.js'),
        '/peer': html('/peer.js'),
        '/ours.js': await bundleForBrowser(OURS),
        '/peer.js': await bundleForBrowser('', { stdin: { contents: PEER, resolveDir: npmPeer('importer') } }),
      })
      bench.defer(() => site.close())

      async function measure(path: string): Promise<Sample> {
        const browser = await launchChromium()
        try {
          const page = await browser.newPage()
          await page.goto(site.url + path)
          await page.setInputFiles('input', file)
          const renderer = await rendererOf(browser)
          const idle = watchMemory(renderer)().anonymousMiB
          const stop = watchMemory(renderer)
          const sample = await page.evaluate(async () => {
            const start = performance.now()
            const { cid } = await add(document.querySelector('input')!.files![0]!)
            return { seconds: (performance.now() - start) / 1000, result: String(cid) }
          })
          const { anonymousMiB, mappedMiB } = stop()
          return { ...sample, peakMiB: anonymousMiB, mappedMiB, note: `the idle page has ${Math.round(idle)} MiB` }
        } finally {
          await browser.close()
        }
      }
      return {
        amount,
        unit: 'MiB',
        run: () => measure('/ours'),
        peers: [{ name: 'ipfs-unixfs-importer', target: 1, run: () => measure('/peer') }],
      }
    },
  },
]
