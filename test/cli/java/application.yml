server:
  servlet.contextPath: /rules
  error: { include-message: always, include-binding-errors: always }
spring:
  application.name: rules
  profiles.active: live
  messages.basename: texts/errors
  web.error: { include-message: always, include-binding-errors: always }
database.password: never-copied
routes.version: v0
---
spring.config.activate.on-profile: live
routes.version: v2
---
spring.config.activate.on-profile: other
routes.version: v9
