package rules;

import static rules.Application.held;

import com.fasterxml.jackson.annotation.*;
import jakarta.validation.*;
import jakarta.validation.constraints.*;
import jakarta.validation.constraintvalidation.*;
import jakarta.validation.valueextraction.Unwrapping;
import java.lang.annotation.*;
import java.time.LocalDate;
import java.util.*;
import lombok.Builder;
import lombok.Getter;
import lombok.experimental.SuperBuilder;
import org.springframework.core.convert.converter.*;
import org.springframework.data.domain.Pageable;
import org.springframework.format.annotation.*;
import org.springframework.util.MultiValueMap;
import org.springframework.validation.annotation.Validated;
import org.springframework.web.bind.annotation.*;
import rules.Untranslated.Checked;
import tools.jackson.databind.annotation.*;

/** Checks that are not on a plain property or parameter. */
@RestController
@RequestMapping("/indirect")
@Validated
public class Indirect {
  // These are translated.

  @Getter public static class Item { @NotBlank public String name; }

  @Getter
  public static class Maps {
    public Map<String, @NotBlank String> texts;
    public Map<String, @NotNull @Valid Item> items;
    public Map<String, String> loose;
    public Map<UUID, String> byId;
    public Map<LocalDate, String> byDay;
    public Map<Boolean, String> byFlag;
    public Map<Character, String> byLetter;
    public Map<Double, String> byRate;
    public Map<java.time.Period, String> byPeriod;
    @Size(max = 5, payload = Unwrapping.Unwrap.class) public Optional<String> unwrapped;
  }

  @Getter @SuperBuilder
  public static class Parent { @Builder.Default @Min(2) private int count = 5; }
  @Getter @SuperBuilder @JsonDeserialize(builder = Child.ChildBuilderImpl.class)
  public static class Child extends Parent {
    private String name;
    @JsonPOJOBuilder(withPrefix = "") static final class ChildBuilderImpl extends ChildBuilder<Child, ChildBuilderImpl> {}
  }

  public static class Base {
    private String name;
    public String getName() { return name; }
    public void setName(String name) { this.name = name; }
  }
  public static class Stricter extends Base { @Override @NotNull public String getName() { return super.getName(); } }

  @PostMapping("/maps") String maps(@Valid @RequestBody Maps body) { return ""; }
  @PostMapping("/child") String child(@Valid @RequestBody Child body) { return held(body); }
  @PostMapping("/stricter") String stricter(@Valid @RequestBody Stricter body) { return held(body); }
  @PostMapping("/pet") String pet(@Valid @RequestBody io.swagger.model.Pet body) { return ""; }
  @PostMapping(path = "/pairs", consumes = "application/x-www-form-urlencoded")
  String pairs(@RequestBody MultiValueMap<String, String> body) { return held(body); }
  @GetMapping("/result") @NotNull String result(@NotNull Pageable page) { return ""; }

  // These are not, so they must throw.

  @Constraint(validatedBy = InOrderValidator.class) @Retention(RetentionPolicy.RUNTIME)
  public @interface InOrder {
    String message() default "are not in order";
    Class<?>[] groups() default {};
    Class<? extends Payload>[] payload() default {};
  }
  @SupportedValidationTarget(ValidationTarget.PARAMETERS)
  public static class InOrderValidator implements ConstraintValidator<InOrder, Object[]> {
    public boolean isValid(Object[] values, ConstraintValidatorContext context) { return false; }
  }

  public static class Shadowed {
    @JsonIgnore private boolean same;
    @AssertTrue @JsonIgnore public boolean isSame() { return false; }
  }
  public static class Trimmed {
    @Size(max = 2) private String trimmed;
    public void setName(String name) { trimmed = name.trim(); }
  }
  public static class Created {
    @Size(max = 2) private final String trimmed;
    @JsonCreator Created(@JsonProperty("name") String name) { trimmed = name == null ? null : name.trim(); }
  }
  public static class Extras {
    @Size(max = 1) private final Map<String, Object> extras = new HashMap<>();
    @JsonAnySetter void put(String key, Object value) { extras.put(key, value); }
  }
  public static class Assembled { @Valid @JsonIgnore public Item getItem() { return new Item(); } }
  public static class Flat { @JsonUnwrapped @Valid public Untranslated.Computed inner; }
  public static class Items extends ArrayList<Item> { @NotBlank private String title; }
  public record UserId(@JsonValue long value) {}
  @JsonDeserialize(using = Untranslated.Upper.class) public static class Read {}
  public static class Inherited extends Read { public String name; }
  public static class Values {
    public UserId id;
    public Inherited inherited;
    @Checked public Optional<String> optional;
    @NotEmpty public byte[] bytes;
  }

  public interface Coded {}
  public enum Level implements Coded { LOW }
  public abstract static class ByCode implements ConverterFactory<String, Coded> {}
  public interface Alone {}

  @GetMapping("/across") @InOrder void across(int from, int to) {}
  @GetMapping("/page") void page(@Checked Pageable page) {}
  @GetMapping("/all") void all(@RequestParam @NotEmpty Map<String, String> all) {}
  @PostMapping("/bytes") void bytes(@RequestBody @Size(max = 1) byte[] body) {}
  @GetMapping("/formats") void formats(Level level, @NumberFormat(pattern = "#,###") Integer number,
      @DateTimeFormat(pattern = "yyyy-MM-dd", fallbackPatterns = "dd.MM.yyyy") LocalDate day) {}
  @PostMapping("/shadowed") void shadowed(@Valid @RequestBody Shadowed body) {}
  @PostMapping("/trimmed") void trimmed(@Valid @RequestBody Trimmed body) {}
  @PostMapping("/created") void created(@Valid @RequestBody Created body) {}
  @PostMapping("/extras") void extras(@Valid @RequestBody Extras body) {}
  @PostMapping("/assembled") void assembled(@Validated(Alone.class) @RequestBody Assembled body) {}
  @PostMapping("/flat") void flat(@Valid @RequestBody Flat body) {}
  @PostMapping("/items") void items(@Valid @RequestBody Items body) {}
  @PostMapping("/values") void values(@Valid @RequestBody Values body) {}
  @PostMapping("/alone") void alone(@Validated(Alone.class) @RequestBody Values body) {}
}
