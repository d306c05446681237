package rules;

import com.fasterxml.jackson.annotation.JsonCreator;
import jakarta.validation.*;
import jakarta.validation.constraints.*;
import java.lang.annotation.*;
import java.time.Instant;
import java.util.Map;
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
  @GetMapping("/secret") void secret(@RequestParam(defaultValue = "${database.password}") String key) {}
}
