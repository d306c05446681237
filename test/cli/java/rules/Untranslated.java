package rules;

import com.fasterxml.jackson.annotation.JsonCreator;
import jakarta.validation.*;
import jakarta.validation.constraints.*;
import java.lang.annotation.*;
import java.time.Instant;
import java.util.Map;
import org.springframework.context.annotation.Profile;
import org.springframework.stereotype.Controller;
import org.springframework.validation.Errors;
import org.springframework.web.bind.WebDataBinder;
import org.springframework.web.bind.annotation.*;
import org.springframework.web.servlet.HandlerInterceptor;

/** Checks that are the service's own code. No request may pass one of them after the import. */
@RestController
@RequestMapping("/own")
public class Untranslated {
  @Constraint(validatedBy = Never.class) @Retention(RetentionPolicy.RUNTIME)
  public @interface Checked {
    int level() default 1;
    String name() default "";
    String message() default "is wrong";
    Class<?>[] groups() default {};
    Class<? extends Payload>[] payload() default {};
  }

  public static class Never implements ConstraintValidator<Checked, Object> {
    public boolean isValid(Object value, ConstraintValidatorContext context) { return value == null; }
  }

  public static class Code { @JsonCreator static Code of(String text) { throw new IllegalArgumentException(); } }

  public static class Fields {
    @Checked(level = 2) public String custom;
    @Pattern(regexp = "[a-z&&[^b]]") public String pattern;
    public Code code;
    @com.fasterxml.jackson.annotation.JsonFormat(pattern = "YYYY-ww") public java.time.LocalDate week;
    public Map<@Size(max = 1) String, String> keys;
    @NotNull public Instant created = Instant.now();
  }

  public static class Sku {}
  public static class SkuConverter implements org.springframework.core.convert.converter.Converter<String, Sku> {
    public Sku convert(String text) { return new Sku(); }
  }
  public static class Sender {}
  public abstract static class Upper extends tools.jackson.databind.deser.std.StdDeserializer<String> { Upper() { super(String.class); } }

  @Size(min = 3) @ReportAsSingleViolation @Constraint(validatedBy = {}) @Retention(RetentionPolicy.RUNTIME)
  public @interface Nickname {
    String message() default "is no nickname";
    Class<?>[] groups() default {};
    Class<? extends Payload>[] payload() default {};
  }

  public static class More {
    @tools.jackson.databind.annotation.JsonDeserialize(using = Upper.class) public String loud;
    @Valid @jakarta.validation.groups.ConvertGroup(from = jakarta.validation.groups.Default.class, to = Constraints.Rename.class)
    public Constraints.Grouped converted;
    @Nickname public String nickname;
    public void setAge(int age) { if (age < 0) throw new IllegalArgumentException(); }
  }

  @Controller @Profile("pages")
  public static class Pages { @GetMapping("/own/page") String page() { return "page"; } }
  @RestController @Profile("!pages")
  public static class NoPages { @GetMapping("/own/page") void page() {} }

  public static class Partly { @NotNull public String name; public Code code; }
  @Checked public static class Whole {}
  public static class Computed { @AssertTrue(message = "do not match") public boolean isMatching() { return false; } }
  public static class Account {}

  public static class AccountValidator implements org.springframework.validation.Validator {
    public boolean supports(Class<?> type) { return type == Account.class; }
    public void validate(Object target, Errors errors) { errors.reject("closed"); }
  }

  @org.springframework.validation.annotation.Validated
  public static class Billing { public void charge(@Positive int cents) {} }

  public static class Audit implements HandlerInterceptor {}
  public static class SoldOut extends RuntimeException {}

  @InitBinder("account") void addValidator(WebDataBinder binder) { binder.addValidators(new AccountValidator()); }
  @ExceptionHandler(SoldOut.class) String soldOut() { return ""; }

  @PostMapping("/fields") void fields(@Valid @RequestBody Fields body) {}
  @PostMapping("/partly") void partly(@RequestBody Partly body) {}
  @PostMapping("/whole") void whole(@Valid @RequestBody Whole body) {}
  @PostMapping("/computed") void computed(@Valid @RequestBody Computed body) {}
  @PostMapping("/account") void account(@Valid @RequestBody Account body) {}
  @GetMapping("/path/{code:(?:a+)+b}") void path(@PathVariable String code) {}
  @PostMapping("/more") void more(@Valid @RequestBody More body) {}
  @PostMapping("/bytes") void bytes(@RequestBody byte[] body, @RequestAttribute Sender sender) {}
  @PostMapping(path = "/xml", consumes = "application/xml") void xml(@RequestBody Sender body) {}
  @GetMapping("/search") void search(@RequestBody Sender body) {}
  @GetMapping("/sku") void sku(@RequestParam Sku sku) {}
  @GetMapping("/secret") void secret(@RequestParam(defaultValue = "${database.password}") String key) {}
}
