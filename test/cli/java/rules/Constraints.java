package rules;

import static rules.Application.held;

import jakarta.validation.*;
import jakarta.validation.constraints.*;
import jakarta.validation.groups.Default;
import java.lang.annotation.*;
import java.util.*;
import library.Money;
import lombok.Getter;
import org.hibernate.validator.constraints.Length;
import org.hibernate.validator.constraints.Range;
import org.springframework.validation.annotation.Validated;
import org.springframework.web.bind.annotation.*;

/** Where Bean Validation finds constraints, and when it checks them. */
@RestController
@RequestMapping("/constraints")
public class Constraints {
  public interface Create extends Default {}
  public interface Rename {}
  public interface Costly {}
  @GroupSequence({Default.class, Costly.class}) public interface Staged {}

  @Size @Pattern(regexp = "[a-z]*", message = "only letters")
  @Constraint(validatedBy = {}) @Retention(RetentionPolicy.RUNTIME)
  public @interface Slug {
    @OverridesAttribute(constraint = Size.class, name = "max") int longest() default 3;
    String message() default "";
    Class<?>[] groups() default {};
    Class<? extends Payload>[] payload() default {};
  }

  public interface Named { @NotBlank String getName(); }
  public static class Base<Id> { @NotNull public Id id; }

  @Getter public static class Places extends Base<Integer> implements Named {
    @Size(min = 2) private String name;
    @Pattern(regexp = ".*a.*") @Pattern(regexp = ".*B.*", flags = Pattern.Flag.CASE_INSENSITIVE) public String twice;
    @Slug(longest = 5) public String slug;
    @Length(min = 2, message = "{code.short}") public String code;
    @Range(min = 1, max = 5, message = "it's \"${validatedValue}\" */ `x` \\\\ \n 星") public Integer stars;
    public List<List<@NotBlank String>> grid;
    @Override @Size(max = 4) public String getName() { return name; }
    public void setName(String name) { this.name = name; }
  }

  @Getter public static class Page<Item> { @Valid public List<Item> items; }

  @Getter public static class Nesting {
    @Valid @NotNull public Money checked;
    public Money unchecked;
    public Map<String, @Valid Money> byName;
    @Valid public Page<Money> page;
    @Valid public Node node;
  }

  @Getter public static class Node { @Min(0) public Integer weight; @Valid public List<Node> children; @Valid public Edge edge; }
  @Getter public static class Edge { @Valid @NotNull public Node to; }

  public static class Grouped {
    @Null(groups = Create.class) public Long id;
    @NotBlank(groups = {Default.class, Rename.class}) public String name;
    @NotNull public String owner;
    @Size(min = 5, groups = Costly.class) public String code;
  }

  @GroupSequence({Stepped.class, Costly.class})
  @Getter public static class Stepped {
    public interface Create {}
    @Size(min = 5, groups = Costly.class) public String code;
    public List<@NotNull(groups = Create.class) String> items;
  }

  @PostMapping("/stepped") String stepped(@Valid @RequestBody Stepped body) { return held(body); }
  @PostMapping("/items") String items(@Validated(Stepped.Create.class) @RequestBody Stepped body) { return held(body); }
  @PostMapping("/places") String places(@Valid @RequestBody Places body) { return held(body); }
  @PostMapping("/nesting") String nesting(@Valid @RequestBody Nesting body) { return held(body); }
  @PostMapping("/unchecked") String unchecked(@RequestBody Money body) { return held(body); }
  @PostMapping("/optional") String optional(@Valid @RequestBody(required = false) Money body) { return held(body); }
  @PostMapping("/list") String list(@Valid @RequestBody List<Money> body) { return held(body); }
  @PostMapping("/create") String create(@Validated(Create.class) @RequestBody Grouped body) { return held(body); }
  @PostMapping("/rename") String rename(@Validated(Rename.class) @RequestBody Grouped body) { return held(body); }
  @PostMapping("/staged") String staged(@Validated(Staged.class) @RequestBody Grouped body) { return held(body); }
  @GetMapping("/parameter") String parameter(@RequestParam @Min(1) int size) { return held(); }

  @RestController
  @Validated
  public static class Proxied {
    @GetMapping("/constraints/proxied") public String find(@RequestParam("page_size") @Min(1) int size) { return held(); }
  }
}
