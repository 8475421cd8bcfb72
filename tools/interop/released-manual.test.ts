// The first promise: the programs and commands of the released manual print on today's packages what they printed then.
import { expect, test } from 'vitest'
import { manualPages } from '#testing/manual.ts'
import { runProgram, runTranscript } from '#testing/run-example.ts'
import { releasedCheckout } from '../peers/released.ts'

const pages = manualPages(releasedCheckout())
const programs = pages
  .flatMap(({ page, programs }) => programs.map((program) => ({ page, ...program })))
  .filter(({ code }) => !/'@hashloom\/[\w-]+\/internal/.test(code))
const transcripts = pages.flatMap(({ page, transcripts }) => transcripts.map((transcript) => ({ page, ...transcript })))

test('the released manual is found whole', () => {
  expect([programs.length, transcripts.length]).toEqual([90, 22])
})

test.each(programs)('the program at line $line of $page', async (program) => {
  expect(await runProgram(program.page, program)).toEqual([])
})

test.each(transcripts)('the commands at line $line of $page', async (transcript) => {
  expect(await runTranscript(transcript)).toEqual([])
})
