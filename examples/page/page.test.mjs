import t from 'tap'
import { focused, inBrowser, openPage, shownErrors } from '../../test/support/browser.mjs'
import { buildExamples } from '../app.mts'

t.test('the sign-up page, by keyboard on a phone', inBrowser, async (t) => {
  const app = await buildExamples()
  t.teardown(() => app.close())
  const page = await openPage(t, app, { viewport: { width: 360, height: 740 } })
  const waitForReply = (text) => page.locator('#reply', { hasText: text }).waitFor()

  for (let count = 0; count < 5; count++) await page.keyboard.press('Tab')
  await page.keyboard.press('Enter')
  await waitForReply('"pointer"')
  const english = {
    email: 'is already in use',
    password: 'must be at least 12 characters',
    passwordAgain: 'must match the password'
  }
  t.strictSame(await shownErrors(page), english)
  t.equal(await focused(page), 'email')
  t.match(await page.textContent('#request'), /^POST \/problem\/accounts\n[^]*"taken@example.com"/)

  for (const [label, text] of [
    ['Spring', '"defaultMessage"'],
    ['Fastify', '"FST_ERR_VALIDATION"']
  ]) {
    await page.selectOption('#format', { label })
    await waitForReply(text)
    t.strictSame(await shownErrors(page), english, label)
  }
  await page.selectOption('#language', 'de')
  await waitForReply('bereits')
  t.match(await shownErrors(page), { email: 'wird bereits verwendet', password: /mindestens 12 Zeichen/ })
  t.equal(await focused(page), 'language', 'a switch keeps the focus')

  await page.selectOption('#language', 'ar')
  await waitForReply('حرفًا')
  const directions = await page.$$eval('.field-error', (notes) => notes.map((note) => note.matches(':dir(rtl)')))
  t.strictSame(directions, [true, true, true], 'Arabic runs from right to left')

  await page.selectOption('#format', { label: 'Spring' })
  await waitForReply('"defaultMessage"')
  await page.fill('#email', '<img src=x>')
  await page.press('#email', 'Enter')
  await waitForReply('<img src=x>')
  t.equal(await page.locator('img').count(), 0, 'a rejected value stays text')
  t.ok(await page.$eval('html', (html) => html.scrollWidth <= 360), 'the page does not scroll sideways')

  await page.fill('#email', 'new@example.com')
  for (const id of ['#password', '#passwordAgain']) await page.fill(id, 'correct horse battery')
  await page.press('#email', 'Enter')
  await waitForReply('201 Created')
  t.strictSame(await shownErrors(page), {})
  t.equal(await page.textContent('#outcome'), 'The account new@example.com was created.')

  await page.click('text=Swagger UI')
  await page.locator('.opblock-tag', { hasText: 'Sign-up' }).waitFor()
  t.equal(await page.locator('.errors-wrapper').count(), 0)
})
