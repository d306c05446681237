package rules

import jakarta.validation.Valid
import jakarta.validation.constraints.*
import org.springframework.web.bind.annotation.*

data class Note(
  @field:Size(min = 3) val title: String,
  @get:Size(max = 9) val text: String?,
  @Size(max = 1) val idle: String? = null,
  @field:Min(1) val stars: Int = 3,
  val tag: String = "<initial>",
  @field:AssertFalse val isDraft: Boolean = false
)

@RestController
class Notes {
  @PostMapping("/kotlin")
  fun save(@Valid @RequestBody note: Note): String = Application.held(note)

  @GetMapping("/kotlin")
  fun find(@RequestParam title: String, @RequestParam page: Int?, @RequestParam tag: String = "<default>"): String =
    Application.held(title, page, tag)
}
