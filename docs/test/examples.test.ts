import { existsSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { manualPages } from '#testing/manual.ts'
import { root } from '#testing/paths.ts'
import { runProgram, runTranscript } from '#testing/run-example.ts'

describe.each(manualPages())('$page', ({ page, markdown, programs, transcripts }) => {
  test(`the links of ${page} lead somewhere`, () => {
    const prose = markdown.replace(/^```[\s\S]*?^```$/gm, '').replace(/`[^`]*`/g, '')
    const targets = [...prose.matchAll(/\]\((?!\w+:)([^)#]+)[^)]*\)/g)].map((link) => link[1])
    expect(targets.filter((target) => !existsSync(join(root, dirname(page), target)))).toEqual([])
  })

  test.each(programs)(`the program at line $line of ${page} prints what it says`, async (program) => {
    expect(await runProgram(page, program)).toEqual([])
  })

  test.each(transcripts)(`the commands at line $line of ${page} print what it says`, async (transcript) => {
    expect(await runTranscript(transcript)).toEqual([])
  })
})
