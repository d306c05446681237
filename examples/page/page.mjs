import { showErrors } from 'fastify-spring-validation/browser'

const [form, language, format, outcome, request, reply] = [
  'sign-up',
  'language',
  'format',
  'outcome',
  'request',
  'reply'
].map((id) => document.getElementById(id))

let latest
let refused

async function send(fields) {
  const headers = { 'Content-Type': 'application/json', 'Accept-Language': language.value }
  const lines = Object.entries(headers).map(([name, value]) => `${name}: ${value}`)
  const json = JSON.stringify(fields)
  request.textContent = [`POST ${format.value}`, ...lines, '', json].join('\n')

  const mine = (latest = fetch(format.value, { method: 'POST', headers, body: json }))
  try {
    const response = await mine
    const body = await response.json()
    if (mine === latest) show(response, body, fields)
  } catch {
    reply.textContent = outcome.textContent = 'The server did not answer. Is "npm start" still running?'
  }
}

function show(response, body, fields) {
  const status = `${response.status} ${response.statusText}`
  reply.textContent = [
    status,
    `Content-Type: ${response.headers.get('Content-Type')}`,
    '',
    JSON.stringify(body, null, 2)
  ].join('\n')
  refused = response.ok ? undefined : fields

  const others = Object.values(showErrors(form, body)).flat()
  for (const note of form.querySelectorAll('.field-error')) note.lang = response.headers.get('Content-Language')
  outcome.className = response.ok ? 'success' : ''
  outcome.textContent = response.ok ? `The account ${body.email} was created.` : others.join(' ')
}

form.addEventListener('submit', (event) => {
  event.preventDefault()
  send(Object.fromEntries(new FormData(form)))
})

// Only a refused request is sent again, so a switch never creates an account.
for (const select of [language, format]) {
  select.addEventListener('change', async () => {
    if (refused) await send(refused)
    select.focus()
  })
}
form.addEventListener('input', () => (refused = undefined))

for (const line of document.querySelectorAll('.curl'))
  line.textContent = line.textContent.replace('HOST', location.host)
