package shop;

import jakarta.validation.Valid;
import jakarta.validation.constraints.*;
import java.util.List;
import org.springframework.http.HttpStatus;
import org.springframework.validation.annotation.Validated;
import org.springframework.web.bind.annotation.*;

@RestController
@RequestMapping("/orders")
public class OrderController {
  @GetMapping
  public List<Order> list(
      @RequestParam(required = false) Order.Shipping shipping,
      @RequestParam(defaultValue = "20") @Min(1) @Max(100) int limit) {
    return List.of();
  }

  @PostMapping
  @ResponseStatus(HttpStatus.CREATED)
  public Order create(@RequestHeader("X-Shop") String shop, @Validated(Order.Create.class) @RequestBody Order order) {
    return order;
  }

  @PutMapping("/{id}")
  public Order update(@PathVariable Long id, @Valid @RequestBody Order order) {
    return order;
  }

  @PutMapping("/{id}/coupons/{code}")
  @ResponseStatus(HttpStatus.NO_CONTENT)
  public void redeem(@PathVariable Long id, @PathVariable @CouponCode String code) {}
}
