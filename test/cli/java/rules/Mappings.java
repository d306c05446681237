package rules;

import static rules.Application.held;

import jakarta.servlet.http.HttpServletRequest;
import jakarta.validation.Valid;
import jakarta.validation.constraints.*;
import java.lang.annotation.*;
import java.time.LocalDate;
import java.util.*;
import library.Money;
import lombok.Data;
import org.springframework.beans.factory.annotation.Qualifier;
import org.springframework.core.annotation.AliasFor;
import org.springframework.data.domain.*;
import org.springframework.data.web.*;
import org.springframework.format.annotation.DateTimeFormat;
import org.springframework.http.HttpEntity;
import org.springframework.web.bind.annotation.*;
import org.springframework.web.multipart.MultipartFile;

/** How a request finds its handler, and where the parameters come from. */
@RestController
@RequestMapping({"/mappings", "/${routes.version}"})
public class Mappings {
  @RequestMapping(method = RequestMethod.PUT) @Retention(RetentionPolicy.RUNTIME)
  public @interface Put {
    @AliasFor(annotation = RequestMapping.class, attribute = "path") String[] value();
  }

  @RequestMapping("/inherited")
  public interface Api<Body> { @PostMapping("/{id}") String save(@PathVariable("id") int id, @Valid @RequestBody Body body); }
  public abstract static class Crud<Body> implements Api<Body> { public String save(int id, Body body) { return held(body); } }
  @RestController public static class MoneyController extends Crud<Money> {}

  @Data public static class Filter {
    @Size(min = 3) private String name;
    @DateTimeFormat(pattern = "dd.MM.yyyy") private LocalDate since;
    @Min(1) private int limit = 10;
    public String withoutSetter() { return ""; }
  }
  public record Login(@NotBlank String user, String note) {}

  @Put("/composed") String composed() { return held(); }
  @RequestMapping("/any") String any(String text) { return held(text); }
  @DeleteMapping("/any") String narrower(@RequestParam String other) { return held(other); }
  @GetMapping("/items/{item-id:\\d+}") String number(@PathVariable("item-id") int id) { return held(); }
  @GetMapping("/items/{name:red|blue}") String colour(@PathVariable String name, @RequestParam String shade) { return held(shade); }
  @PostMapping("/jobs/{id}:cancel") String cancel(@PathVariable int id) { return held(); }
  @GetMapping("/files/{name}.{type}") String file(@PathVariable String name, @PathVariable String type) { return held(name, type); }
  @GetMapping("/tree/**") String tree(HttpServletRequest request, Locale locale) { return held(); }
  @GetMapping({"/maybe", "/maybe/{id}"}) String maybe(@PathVariable(required = false) Integer id) { return held(); }
  @GetMapping("/broken") String broken(@RequestParam(defaultValue = "0") @Min(1) int size) { return held(); }
  @GetMapping("/search") String plain(String a) { return held(a); }
  @GetMapping(path = "/search", params = "mode=fast") String fast(String b) { return held(b); }
  @GetMapping(path = "/search", headers = "X-Beta") String beta(String c) { return held(c); }
  @PostMapping(path = "/login", consumes = "application/json") String json(@Valid @RequestBody Login login) { return held(login); }
  @PostMapping(path = "/login", consumes = "application/x-www-form-urlencoded") String form(@Valid Login login) { return held(login); }
  @GetMapping("/filter") String filter(@Valid @ModelAttribute("f") Filter filter, @RequestParam String sort) { return held(filter, sort); }
  @PostMapping("/filter") String posted(@Valid Filter filter) { return held(filter); }
  @GetMapping("/paged") String paged(@PageableDefault(size = 5, sort = "name") Pageable pageable) { return held(); }
  @GetMapping("/all") String all(@RequestParam Map<String, String> all) { return held(all); }
  @PostMapping("/entity") String entity(HttpEntity<Money> entity) { return held(entity.getBody()); }
  @PostMapping("/text") String text(@RequestBody String text) { return held(text); }
  @PostMapping("/ping") String ping() { return held(); }
  @PostMapping("/upload") String upload(@RequestParam MultipartFile file, @RequestParam String title) { return held(title); }

  @Data public static class Photo { @NotBlank private String title; private MultipartFile file; }
  public record Window(int from, boolean wide, String note) {}

  @PostMapping("/photo") String photo(@Valid Photo photo) { return held(photo.getTitle()); }
  @PostMapping("/part") String part(@Valid @RequestPart Money price, @RequestPart(required = false) MultipartFile file) { return held(price); }
  @GetMapping("/window") String window(Window window) { return held(window); }
  @RequestMapping(path = "/probe", method = RequestMethod.GET) String probe() { return held(); }
  @RequestMapping(path = "/probe", method = RequestMethod.HEAD) String head() { return held(); }
  @GetMapping(path = "/report", produces = "text/csv") String csv(String a) { return held(a); }
  @GetMapping(path = "/report", produces = "application/json") String report(String b) { return held(b); }
  @GetMapping("/pages/*/v?") String wild() { return held(); }

  @GetMapping("/sorted")
  String sorted(@Qualifier("left") @SortDefault("name") Pageable left, Sort sort) { return held(); }

  @GetMapping("/defaults")
  String defaults(
      @RequestParam(defaultValue = "true") @AssertTrue boolean flag,
      @RequestParam(defaultValue = "7") long count,
      @RequestParam(defaultValue = "OFF") Jackson.Renamed state,
      @RequestParam(defaultValue = "<a>,<b>") List<String> names,
      @RequestParam(defaultValue = "01.02.2003") @DateTimeFormat(pattern = "dd.MM.yyyy") LocalDate day,
      @RequestParam(defaultValue = "") Integer none) {
    return held(names);
  }

  @GetMapping("/sources")
  String sources(
      @CookieValue("visits") int visits,
      @RequestHeader("${tenant.header:X-Tenant}") String tenant,
      @RequestParam(defaultValue = "<default>") String text,
      @RequestParam(defaultValue = "5") @Min(1) int size,
      @RequestParam Optional<Integer> page,
      @RequestParam(required = false) List<Integer> ids,
      @RequestParam(required = false) Jackson.Renamed state) {
    return held(tenant, text);
  }
}
