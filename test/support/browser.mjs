import { existsSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { chromium } from 'playwright-core'

function findChromium() {
  const folders = (process.env.PATH ?? '').split(delimiter)
  const onPath = ['chromium', 'google-chrome'].flatMap((name) => folders.map((folder) => join(folder, name)))
  const { CHROMIUM } = process.env
  return (CHROMIUM === undefined ? [...onPath, chromium.executablePath()] : [CHROMIUM]).find(existsSync)
}

const executablePath = findChromium()
if (executablePath === undefined && process.env.REQUIRE_BROWSER) throw new Error('There is no Chromium')

/** The options of a test that needs a browser. */
export const inBrowser = { skip: executablePath ? false : 'no Chromium found; install it, or set CHROMIUM to its path' }

/** Serves the app on loopback, and opens its `/`. An error in the page fails the test. */
export async function openPage(t, app, options) {
  const browser = await chromium.launch({ executablePath })
  t.teardown(() => browser.close())
  const page = await browser.newPage(options)
  page.on('pageerror', (error) => t.error(error))
  await page.goto(await app.listen({ host: '127.0.0.1', port: 0 }))
  return page
}

/** By input name, the texts that a screen reader gets for each invalid input. */
export function shownErrors(page) {
  return page.$$eval('[aria-invalid=true]', (inputs) =>
    Object.fromEntries(
      inputs.map((input) => {
        const note = input.ownerDocument.getElementById(input.getAttribute('aria-describedby').split(' ').at(-1))
        return [input.name, note.textContent]
      })
    )
  )
}

export const focused = (page) => page.$eval(':focus', (element) => element.name || element.id)
