package shop;

import com.fasterxml.jackson.annotation.*;
import jakarta.validation.Valid;
import jakarta.validation.constraints.*;
import jakarta.validation.groups.Default;
import java.time.LocalDate;
import java.util.List;
import lombok.Data;

@Data
public class Order {
  public interface Create extends Default {}

  public enum Shipping { STANDARD, EXPRESS }

  @Null(groups = Create.class)
  private Long id;

  @NotBlank(message = "{customer.missing}")
  @Size(max = 40)
  private String customer;

  @Email
  @JsonProperty("e_mail")
  private String email;

  @Future
  @JsonFormat(pattern = "dd.MM.yyyy")
  private LocalDate delivery;

  @NotNull
  private Shipping shipping = Shipping.STANDARD;

  @NotNull
  @Valid
  private Address address;

  @NotEmpty
  private List<@NotNull @Valid Line> lines;
}
